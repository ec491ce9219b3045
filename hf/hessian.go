package hf

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"gridbse/internal/arith/linalg"
	"gridbse/internal/arith/par"
	"gridbse/matrix"
)

// assembledPairs is the order up to which the Hessian is held as a matrix.
const assembledPairs = 1200

// hessian is a quarter of the energy's second derivative under real rotations of occupied
// into virtual orbitals: H(ia, jb) = (εₐ − εᵢ)δ + 4(ia|jb) − (ij|ab) − (ib|ja).
type hessian struct {
	system            *system
	occupied, virtual matrix.Dense // in the basis functions
	gaps              []float64
	whole             matrix.Dense // no rows unless assembled
}

func (s *system) hessian(ctx context.Context, at state) (*hessian, error) {
	occupied, virtual := s.split(at)
	h := &hessian{system: s, occupied: s.inFunctions(occupied), virtual: s.inFunctions(virtual)}
	for _, below := range at.levels[:s.occupied] {
		for _, above := range at.levels[s.occupied:] {
			h.gaps = append(h.gaps, above-below)
		}
	}
	if len(h.gaps) > s.assembled {
		return h, nil
	}
	return h, h.assemble(ctx)
}

func (h *hessian) assemble(ctx context.Context) error {
	vectors, o, v := h.system.vectors, h.occupied.Rows, h.virtual.Rows
	all, err := vectors.Transform(ctx, h.occupied, linalg.Stack(h.occupied, h.virtual))
	if err != nil {
		return err
	}
	oo, ov := matrix.New(all.Rows, o*(o+1)/2), matrix.New(all.Rows, o*v)
	for i := range o {
		oo.View(0, i*(i+1)/2, all.Rows, i+1).CopyFrom(all.View(0, i*(o+v), all.Rows, i+1))
		ov.View(0, i*v, all.Rows, v).CopyFrom(all.View(0, i*(o+v)+o, all.Rows, v))
	}
	potentials := *vectors
	potentials.L = linalg.Mul(linalg.T, linalg.N, oo, vectors.L)
	direct, err := potentials.Transform(ctx, h.virtual, h.virtual)
	if err != nil {
		return err
	}
	h.whole = matrix.New(o*v, o*v)
	linalg.Syrk(linalg.T, 1, ov, 0, h.whole)
	linalg.Mirror(h.whole)
	par.For(o, func(_, i int) {
		for j := range i + 1 {
			block, ijab := h.whole.View(i*v, j*v, v, v), matrix.Wrap(v, v, direct.Row(i*(i+1)/2+j))
			for a := range v {
				for b := range a + 1 {
					iajb, ibja := block.At(a, b), block.At(b, a)
					block.Set(a, b, 4*iajb-ibja-ijab.At(a, b))
					block.Set(b, a, 4*ibja-iajb-ijab.At(a, b))
				}
			}
		}
	})
	linalg.Mirror(h.whole)
	for x, gap := range h.gaps {
		h.whole.Row(x)[x] += gap
	}
	return nil
}

// apply returns Hx.
func (h *hessian) apply(ctx context.Context, x []float64) ([]float64, error) {
	image := make([]float64, len(x))
	if h.whole.Rows > 0 {
		for i := range image {
			image[i] = linalg.Dot(h.whole.Row(i), x)
		}
		return image, nil
	}
	change := linalg.Mul(linalg.N, linalg.N, matrix.Wrap(h.occupied.Rows, h.virtual.Rows, x), h.virtual)
	g, err := h.system.builder.fieldChange(ctx, h.system.vectors, h.occupied, change)
	if err != nil {
		return nil, err
	}
	floats.MulTo(image, h.gaps, x)
	floats.Add(image, linalg.Sandwich(h.occupied, g, h.virtual).Data)
	return image, nil
}

// stiffness returns a positive stand-in for the diagonal of H.
func (h *hessian) stiffness() []float64 {
	const least = 0.15 // hartree
	d := slices.Clone(h.gaps)
	floats.AddConst(least-slices.Min(d), d)
	return d
}

// downhill returns a unit rotation along which the curvature is below −margin, or nil if
// there is none. For an assembled Hessian that is certain. Otherwise Davidson's method
// looks for the lowest eigenvalue, from a random start that lacks no symmetry.
func (h *hessian) downhill(ctx context.Context, margin float64) ([]float64, error) {
	if h.whole.Rows > 0 {
		shifted := h.whole.Clone()
		for x := range shifted.Rows {
			shifted.Row(x)[x] += margin
		}
		if linalg.Cholesky(shifted) {
			return nil, nil
		}
	}
	const steps = 60
	n, stiffness, random := len(h.gaps), h.stiffness(), rand.New(rand.NewPCG(1, 2))
	limit := min(steps, n)
	basis, images, small := matrix.New(limit, n), matrix.New(limit, n), matrix.New(limit, limit)
	next := make([]float64, n)
	for x := range next {
		next[x] = random.NormFloat64() / (stiffness[x] * stiffness[x])
	}
	for k := 1; ; k++ {
		floats.Div(next, stiffness)
		orthonormalise(next, basis.RowRange(0, k-1))
		image, err := h.apply(ctx, next)
		if err != nil {
			return nil, err
		}
		copy(basis.Row(k-1), next)
		copy(images.Row(k-1), image)
		for j := range k {
			small.Set(k-1, j, linalg.Dot(image, basis.Row(j)))
		}
		values, weights, err := linalg.EighLowest(small.View(0, 0, k, k), 1)
		if err != nil {
			return nil, err
		}
		lowest := linalg.Mul(linalg.N, linalg.N, weights, basis.RowRange(0, k)).Data
		next = linalg.Mul(linalg.N, linalg.N, weights, images.RowRange(0, k)).Data
		linalg.Axpy(-values[0], lowest, next)
		switch settled := k == limit || norm(next) < max(0.03*math.Abs(values[0]), margin); {
		case settled && values[0] < -margin:
			return lowest, nil
		case settled:
			return nil, nil
		}
	}
}

// orthonormalise makes x a unit vector orthogonal to the orthonormal rows.
func orthonormalise(x []float64, rows matrix.Dense) {
	for range 2 {
		for i := range rows.Rows {
			linalg.Axpy(-linalg.Dot(rows.Row(i), x), rows.Row(i), x)
		}
		floats.Scale(1/norm(x), x)
	}
}
