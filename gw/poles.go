package gw

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"gridbse/cholesky"
	"gridbse/internal/arith/linalg"
	"gridbse/internal/fault"
	"gridbse/matrix"
)

// modes is the correlation part of the screened interaction as a sum over poles,
// W(ω) = Σₛ wₛwₛᵀ·2Ωₛ/(ω² − Ωₛ²), in the space of the Cholesky vectors.
type modes struct {
	energies []float64    // Ωₛ, ascending
	vectors  matrix.Dense // poles × rank, wₛ
	omitted  float64      // what the compression leaves out; see transitions.span
}

// resolved returns the energies at which the self-energy is exact pole by pole. With
// fewer modes than pairs, that is only between its two innermost poles.
func (m modes) resolved(o orbitals) interval {
	if len(m.energies) == o.occupied*(len(o.energies)-o.occupied) {
		return interval{math.Inf(-1), math.Inf(1)}
	}
	return interval{o.energies[o.occupied-1] - m.energies[0], o.energies[o.occupied] + m.energies[0]}
}

// transitions are the occupied-virtual pairs. With Δ = diag(gaps) and B = Δ^½·Lᵀ,
// the squared RPA energies are the eigenvalues of Δ² + 4BBᵀ.
type transitions struct {
	gaps    []float64
	vectors matrix.Dense // rank × pairs, L
}

func (o orbitals) transitions(ctx context.Context, v *cholesky.Vectors) (t transitions, err error) {
	for _, below := range o.energies[:o.occupied] {
		for _, above := range o.energies[o.occupied:] {
			if !(above > below) {
				return t, fault.Numerical("G0W0 needs a gap between the occupied and the virtual orbitals, and there is none; check the geometry and the charge")
			}
			t.gaps = append(t.gaps, above-below)
		}
	}
	t.vectors, err = v.Transform(ctx, o.coefficients.RowRange(0, o.occupied), o.coefficients.RowRange(o.occupied, len(o.energies)))
	return t, err
}

// exactModes diagonalises the whole RPA matrix.
func (t transitions) exactModes(ctx context.Context) (modes, error) {
	n := len(t.gaps)
	free, coupling := matrix.New(n, n), matrix.New(n, t.vectors.Rows)
	linalg.Transpose(coupling, t.vectors)
	for x, gap := range t.gaps {
		free.Set(x, x, gap*gap)
		floats.Scale(math.Sqrt(gap), coupling.Row(x))
	}
	return diagonalise(ctx, free, coupling)
}

// projectedModes diagonalises the RPA matrix within the span of the rows of
// span·Δ⁻¹, and overwrites span. The poles stay real and their weights positive,
// and the error of the screening is of second order in what the span leaves out.
func (t transitions) projectedModes(ctx context.Context, span matrix.Dense) (modes, error) {
	k := span.Rows
	free, overlap, coupling := matrix.New(k, k), matrix.New(k, k), matrix.New(k, t.vectors.Rows)
	// The sums run over slices of the pairs, so that the context is heeded.
	const slice = 2048
	roots := make([]float64, len(t.gaps))
	for x, gap := range t.gaps {
		roots[x] = 1 / math.Sqrt(gap)
	}
	for lo := 0; lo < len(roots); lo += slice {
		if err := ctx.Err(); err != nil {
			return modes{}, err
		}
		width := min(slice, len(roots)-lo)
		part := span.View(0, lo, k, width)
		divide := func() {
			for i := range k {
				floats.Mul(part.Row(i), roots[lo:lo+width])
			}
		}
		linalg.Syrk(linalg.N, 1, part, 1, free)
		divide()
		linalg.Gemm(linalg.N, linalg.T, 1, part, t.vectors.View(0, lo, t.vectors.Rows, width), 1, coupling)
		divide()
		linalg.Syrk(linalg.N, 1, part, 1, overlap)
	}
	if !linalg.Cholesky(overlap) {
		return modes{}, fault.Numerical("G0W0: the basis of the screening is linearly dependent; try --frozen core or a smaller basis")
	}
	linalg.Mirror(free)
	linalg.SolveLeft(linalg.N, overlap, free)
	linalg.SolveRight(linalg.T, overlap, free)
	linalg.SolveLeft(linalg.N, overlap, coupling)
	return diagonalise(ctx, free, coupling)
}

// diagonalise returns the modes of free + 4·coupling·couplingᵀ, and overwrites free.
func diagonalise(ctx context.Context, free, coupling matrix.Dense) (modes, error) {
	linalg.Syrk(linalg.N, 4, coupling, 1, free)
	// For a large molecule this takes many seconds, so a cancelled call does not wait for it.
	var (
		squares  []float64
		rotation matrix.Dense
		finished = make(chan error, 1)
	)
	go func() {
		var err error
		squares, rotation, err = linalg.Eigh(free)
		finished <- err
	}()
	select {
	case <-ctx.Done():
		return modes{}, ctx.Err()
	case err := <-finished:
		if err != nil {
			return modes{}, err
		}
	}
	m := modes{energies: squares, vectors: linalg.Mul(linalg.N, linalg.N, rotation, coupling)}
	for s, square := range squares {
		m.energies[s] = math.Sqrt(square)
		floats.Scale(math.Sqrt(2/m.energies[s]), m.vectors.Row(s))
	}
	return m, fault.Finite("G0W0", m.energies, m.vectors.Data)
}
