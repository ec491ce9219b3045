package gw

import (
	"context"

	"gridbse/cholesky"
	"gridbse/internal/arith/linalg"
	"gridbse/internal/arith/par"
	"gridbse/matrix"
)

// tileRows is the number of orbital pairs, for each thread, whose amplitudes are formed at a time.
const tileRows = 240

// orbitals are those that are not frozen.
type orbitals struct {
	energies     []float64
	coefficients matrix.Dense // orbitals × functions
	occupied     int
}

// selfEnergies sums Σₚ(ω) = Σ_q Σₛ (L_pq·wₛ)²/(ω − ε_q ± Ωₛ) for every orbital p. It holds
// the vectors for as many pairs q ≤ p as buffer has columns, and each pair serves both its orbitals.
func selfEnergies(ctx context.Context, o orbitals, v *cholesky.Vectors, m modes, buffer matrix.Dense, progress func(done float64)) ([]histogram, error) {
	n, finished := len(o.energies), 0
	sums, batch := make([]histogram, n), buffer.Cols
	tile := matrix.New(min(batch, tileRows*par.Workers()), len(m.energies))
	for lo, hi := 0, 0; lo < n; lo = hi {
		var pairs [][2]int
		for ; hi < n && len(pairs)+hi+1 <= batch; hi++ {
			for q := range hi + 1 {
				pairs = append(pairs, [2]int{hi, q})
			}
		}
		vectors := matrix.Wrap(v.Rank(), len(pairs), buffer.Data)
		if err := transformTriangle(ctx, v, o.coefficients, lo, hi, vectors); err != nil {
			return nil, err
		}
		for first := 0; first < len(pairs); first += tile.Rows {
			amplitudes := tile.RowRange(0, min(tile.Rows, len(pairs)-first))
			linalg.Gemm(linalg.T, linalg.T, 1, vectors.View(0, first, vectors.Rows, amplitudes.Rows), m.vectors, 0, amplitudes)
			// The highest orbitals are in most pairs, so they go first.
			err := par.ForContext(ctx, hi, func(_, i int) {
				o.enter(&sums[hi-1-i], hi-1-i, m, pairs[first:first+amplitudes.Rows], amplitudes)
			})
			if err != nil {
				return nil, err
			}
			finished += amplitudes.Rows
			progress(float64(2*finished) / float64(n*(n+1)))
		}
	}
	return sums, nil
}

// enter adds to the self-energy of orbital p the poles of those pairs that it is in.
func (o orbitals) enter(sum *histogram, p int, m modes, pairs [][2]int, amplitudes matrix.Dense) {
	for i, pair := range pairs {
		if pair[0] != p && pair[1] != p {
			continue
		}
		q, sign := pair[0]+pair[1]-p, 1.0
		if q < o.occupied {
			sign = -1
		}
		sum.add(o.energies[q]-o.energies[p], sign, m.energies, amplitudes.Row(i))
	}
}

// transformTriangle fills each row of dst with that vector's elements L_pq, for lo ≤ p < hi and q ≤ p.
func transformTriangle(ctx context.Context, v *cholesky.Vectors, coefficients matrix.Dense, lo, hi int, dst matrix.Dense) error {
	blocks, columns := make([]matrix.Dense, par.Workers()), matrix.New(coefficients.Cols, hi)
	linalg.Transpose(columns, coefficients.RowRange(0, hi))
	return v.HalfTransform(ctx, coefficients.RowRange(lo, hi), func(worker, r int, half matrix.Dense) {
		if blocks[worker].Rows == 0 {
			blocks[worker] = matrix.New(hi-lo, hi)
		}
		linalg.GemmSerial(linalg.N, linalg.N, 1, half, columns, 0, blocks[worker])
		row := dst.Row(r)
		for p := lo; p < hi; p++ {
			row = row[copy(row, blocks[worker].Row(p - lo)[:p+1]):]
		}
	})
}
