package gw

import (
	"context"
	"math"

	"gridbse/internal/arith/linalg"
	"gridbse/internal/arith/par"
	"gridbse/internal/fault"
	"gridbse/internal/physics/reference"
	"gridbse/matrix"
)

// loosest is the most of the response, in hartree for each occupied orbital, that the
// projected screening may leave out. It costs the energies near the gap under 1 meV.
const loosest = 4e-3

// allowance returns how much of the response may be left out, for the tolerance of the vectors.
func (j *job) allowance() float64 {
	return float64(j.holes) * loosest * math.Pow(min(max(j.vectors.Tolerance, 1e-10), 1e-4)/1e-4, 0.3)
}

// transitions are the occupied-virtual pairs of all channels. With Δ = diag(gaps), B = Δ^½·Lᵀ and
// n electrons in an orbital, the squared RPA energies are the eigenvalues of Δ² + 2n·BBᵀ.
type transitions struct {
	gaps    []float64
	vectors matrix.Dense // rank × pairs, L
}

// transitions returns the pairs of w, which holds the active orbitals and the energies of W.
func (j *job) transitions(ctx context.Context, w reference.Reference) (transitions, error) {
	pairs := w.Pairs()
	t := transitions{gaps: pairs.Gaps(w.Energies())}
	for _, gap := range t.gaps {
		if !(gap > 0) {
			return t, fault.Numerical("%s needs a gap between the occupied and the virtual orbitals, and there is none; check the geometry, the charge and the multiplicity", j.Method.label())
		}
	}
	t.vectors = matrix.New(j.Rank, pairs.Len())
	for s, b := range pairs {
		if b.Len() == 0 {
			continue
		}
		columns := matrix.New(j.Functions, b.Particles)
		linalg.Transpose(columns, w.Particles(s))
		err := j.vectors.HalfTransform(ctx, w.Holes(s), func(_, r int, _ []float64, half matrix.Dense) {
			linalg.GemmSerial(linalg.N, linalg.N, 1, half, columns, 0, b.Amplitudes(t.vectors.Row(r)))
		})
		if err != nil {
			return t, err
		}
	}
	return t, nil
}

// screen returns the poles of the screened interaction of w. Where they are projected,
// they leave out at most allowance of the response.
func (j *job) screen(ctx context.Context, w reference.Reference, allowance float64, progress func(done float64)) (modes, error) {
	t, err := j.transitions(ctx, w)
	if err != nil {
		return modes{}, err
	}
	progress(0.15)
	if j.exact() {
		return j.diagonalise(ctx, t.whole())
	}
	span, omitted, err := t.span(ctx, allowance, j.poles)
	if err != nil {
		return modes{}, err
	}
	progress(0.5)
	p, err := t.project(ctx, span)
	if err != nil {
		return modes{}, err
	}
	p.omitted = omitted
	return j.diagonalise(ctx, p)
}

// subspace is a span of the screening that outlives the orbitals it was made for. A new one in each
// iteration would change the poles by its own error, and the loop would never settle.
type subspace struct {
	anchor  point
	span    matrix.Dense // over the pairs of the anchor
	omitted float64
}

func (j *job) newSubspace(ctx context.Context, anchor point) (*subspace, error) {
	t, err := j.transitions(ctx, anchor.Active(j.Frozen))
	if err != nil {
		return nil, err
	}
	kept := &subspace{anchor: anchor}
	kept.span, kept.omitted, err = t.span(ctx, j.allowance(), j.poles)
	return kept, err
}

// screenWithin is screen in a kept subspace, which it carries over to the orbitals of at.
func (j *job) screenWithin(ctx context.Context, kept *subspace, at point) (modes, error) {
	w := at.Active(j.Frozen)
	t, err := j.transitions(ctx, w)
	if err != nil {
		return modes{}, err
	}
	span := matrix.New(kept.span.Rows, kept.span.Cols)
	for s, b := range w.Pairs() {
		overlap := linalg.Mul(linalg.N, linalg.T, at.rotations[s], kept.anchor.rotations[s])
		first := j.Frozen + b.Holes
		holes, particles := overlap.View(j.Frozen, j.Frozen, b.Holes, b.Holes), overlap.View(first, first, b.Particles, b.Particles)
		halves := matrix.New(par.Workers(), b.Len())
		par.For(span.Rows, func(worker, k int) {
			half := matrix.Wrap(b.Holes, b.Particles, halves.Row(worker))
			linalg.GemmSerial(linalg.N, linalg.N, 1, holes, b.Amplitudes(kept.span.Row(k)), 0, half)
			linalg.GemmSerial(linalg.N, linalg.T, 1, half, particles, 0, b.Amplitudes(span.Row(k)))
		})
	}
	p, err := t.project(ctx, span)
	if err != nil {
		return modes{}, err
	}
	p.omitted = kept.omitted
	return j.diagonalise(ctx, p)
}
