package gw

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"gridbse/internal/arith/linalg"
	"gridbse/internal/fault"
	"gridbse/internal/physics/reference"
	"gridbse/matrix"
)

// modes is the correlation part of the screened interaction as a sum over poles,
// W(ω) = Σₘ wₘwₘᵀ·2Ωₘ/(ω² − Ωₘ²), in the space of the Cholesky vectors.
type modes struct {
	energies []float64    // Ωₘ, ascending
	vectors  matrix.Dense // poles × rank, wₘ
	exact    bool         // whether there is one for each pair
	omitted  float64      // what the projection leaves out; see transitions.span
}

// places writes to dst the poles that mode m gives the self-energy of a channel with the
// energies of G: ε − Ωₘ for each occupied orbital, and ε + Ωₘ for each virtual one.
func (m modes) places(dst []float64, g reference.Channel, mode int) {
	for q, energy := range g.Energies {
		if q < g.Occupied {
			dst[q] = energy - m.energies[mode]
		} else {
			dst[q] = energy + m.energies[mode]
		}
	}
}

// resolved returns the energies at which a channel's self-energy is exact pole by pole.
// With projected modes, that is only between its two innermost poles.
func (m modes) resolved(g reference.Channel) interval {
	all := interval{math.Inf(-1), math.Inf(1)}
	if !m.exact && g.Occupied > 0 {
		all.lo = g.Energies[g.Occupied-1] - m.energies[0]
	}
	if !m.exact && g.Occupied < len(g.Energies) {
		all.hi = g.Energies[g.Occupied] + m.energies[0]
	}
	return all
}

// rpa is the eigenproblem of the screening in a basis of the pairs.
type rpa struct {
	free     matrix.Dense // Δ², in the lower triangle
	coupling matrix.Dense // B, with a column for each Cholesky vector
	overlap  matrix.Dense // of the basis, in the lower triangle; no rows if that is the pairs themselves
	omitted  float64
}

// whole returns the problem over all pairs.
func (t transitions) whole() rpa {
	n := len(t.gaps)
	p := rpa{free: matrix.New(n, n), coupling: matrix.New(n, t.vectors.Rows)}
	linalg.Transpose(p.coupling, t.vectors)
	for x, gap := range t.gaps {
		p.free.Set(x, x, gap*gap)
		floats.Scale(math.Sqrt(gap), p.coupling.Row(x))
	}
	return p
}

// project returns the problem within the span of the rows of span·Δ⁻¹, and overwrites
// span. The poles stay real and their weights positive, and the error of the
// screening is of second order in what the span leaves out.
func (t transitions) project(ctx context.Context, span matrix.Dense) (rpa, error) {
	k := span.Rows
	p := rpa{free: matrix.New(k, k), overlap: matrix.New(k, k), coupling: matrix.New(k, t.vectors.Rows)}
	// The sums run over slices of the pairs, so that the context is heeded.
	const slice = 2048
	roots := make([]float64, len(t.gaps))
	for x, gap := range t.gaps {
		roots[x] = 1 / math.Sqrt(gap)
	}
	for lo := 0; lo < len(roots) && ctx.Err() == nil; lo += slice {
		width := min(slice, len(roots)-lo)
		part := span.View(0, lo, k, width)
		divide := func() {
			for i := range k {
				floats.Mul(part.Row(i), roots[lo:lo+width])
			}
		}
		linalg.Syrk(linalg.N, 1, part, 1, p.free)
		divide()
		linalg.Gemm(linalg.N, linalg.T, 1, part, t.vectors.View(0, lo, t.vectors.Rows, width), 1, p.coupling)
		divide()
		linalg.Syrk(linalg.N, 1, part, 1, p.overlap)
	}
	return p, ctx.Err()
}

// diagonalise returns the modes of a problem, and overwrites it.
func (j *job) diagonalise(ctx context.Context, p rpa) (modes, error) {
	if p.overlap.Rows > 0 {
		if !linalg.Cholesky(p.overlap) {
			return modes{}, fault.Numerical("%s: the basis of the screening is linearly dependent; try --frozen core or a smaller basis", j.Method.label())
		}
		linalg.Mirror(p.free)
		linalg.SolveLeft(linalg.N, p.overlap, p.free)
		linalg.SolveRight(linalg.T, p.overlap, p.free)
		linalg.SolveLeft(linalg.N, p.overlap, p.coupling)
	}
	electrons := j.start.Occupation()
	linalg.Syrk(linalg.N, 2*electrons, p.coupling, 1, p.free)
	squares, rotation, err := eighContext(ctx, p.free)
	if err != nil {
		return modes{}, err
	}
	m := modes{energies: squares, vectors: linalg.Mul(linalg.N, linalg.N, rotation, p.coupling), exact: j.exact(), omitted: p.omitted}
	for s, square := range squares {
		m.energies[s] = math.Sqrt(square)
		floats.Scale(math.Sqrt(electrons/m.energies[s]), m.vectors.Row(s))
	}
	return m, fault.Finite(j.Method.label(), m.energies, m.vectors.Data)
}

// eighContext is linalg.Eigh. For a large molecule that takes many seconds, so a cancelled call does not wait for it.
func eighContext(ctx context.Context, a matrix.Dense) ([]float64, matrix.Dense, error) {
	var (
		values   []float64
		vectors  matrix.Dense
		finished = make(chan error, 1)
	)
	go func() {
		var err error
		values, vectors, err = linalg.Eigh(a)
		finished <- err
	}()
	select {
	case <-ctx.Done():
		return nil, matrix.Dense{}, ctx.Err()
	case err := <-finished:
		return values, vectors, err
	}
}
