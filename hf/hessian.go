package hf

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"gridbse/internal/arith/linalg"
	"gridbse/internal/physics/fock"
	"gridbse/internal/physics/reference"
	"gridbse/matrix"
)

// hessian is the energy's second derivative under real rotations of occupied into virtual
// orbitals, over 2n, where n is the number of electrons in an orbital:
//
//	H(ia, jb) = (εₐ − εᵢ)δ + 2n·(ia|jb) − α·[(ij|ab) + (ib|ja)] + the functional's response
//
// α is the share of exact exchange, which couples only the pairs of one channel.
type hessian struct {
	terms    fock.Operator
	orbitals state // in the basis functions
	pairs    reference.Pairs
	gaps     []float64
	whole    matrix.Dense // no rows unless assembled
}

// hessian returns the Hessian at a state. Up to the given order it is assembled, unless a functional is part of it.
func (s *system) hessian(ctx context.Context, at state, assembled int) (*hessian, error) {
	m := s.method
	h := &hessian{terms: append(fock.Operator{&m.repulsion}, m.coarse...), pairs: at.Pairs(), gaps: at.Pairs().Gaps(at.Energies())}
	for _, c := range at.Reference {
		c.Orbitals = s.inFunctions(c.Orbitals)
		h.orbitals.Reference = append(h.orbitals.Reference, c)
	}
	if len(h.gaps) > assembled || m.fine != nil {
		return h, nil
	}
	return h, h.assemble(ctx, m.vectors)
}

// rough returns the Hessian from the leading vectors alone. An assembled one stays as it is.
func (h *hessian) rough(m *method) *hessian {
	cheaper := *h
	cheaper.terms = append(fock.Operator{m.part(0, m.leading)}, m.coarse...)
	return &cheaper
}

// apply sets image to Hx.
func (h *hessian) apply(ctx context.Context, x, image []float64) error {
	if h.whole.Rows > 0 {
		for i := range image {
			image[i] = linalg.Dot(h.whole.Row(i), x)
		}
		return nil
	}
	// A finite difference is most accurate for a rotation of length one.
	length, change := norm(x), make([]matrix.Dense, len(h.pairs))
	for spin, block := range h.pairs {
		change[spin] = linalg.Mul(linalg.N, linalg.N, block.Amplitudes(x), h.orbitals.Particles(spin))
		floats.Scale(1/length, change[spin].Data)
	}
	response, err := h.terms.Response(ctx, h.orbitals.holes(), change)
	if err != nil {
		return err
	}
	floats.MulTo(image, h.gaps, x)
	for spin, block := range h.pairs {
		linalg.Axpy(length, linalg.Sandwich(h.orbitals.Holes(spin), response[spin], h.orbitals.Particles(spin)).Data, image[block.First:][:block.Len()])
	}
	return nil
}

// leastStiffness is about the lowest curvature of an ordinary molecule, in hartree.
const leastStiffness = 0.15

// stiffness returns a positive stand-in for the diagonal of a Hessian with these gaps.
func stiffness(gaps []float64) []float64 {
	d := slices.Clone(gaps)
	floats.AddConst(leastStiffness-slices.Min(d), d)
	return d
}
