package gw

import (
	"context"

	"gridbse/internal/arith/linalg"
	"gridbse/internal/arith/par"
	"gridbse/internal/physics/reference"
	"gridbse/internal/storage/store"
	"gridbse/matrix"
)

// eachBatch calls visit with the vectors Σᵣ wₘ(r)·Lᵣ of a batch of modes at a time. Over the
// orbitals, such a vector holds the amplitudes w_pq,m of the self-energy's poles.
func (j *job) eachBatch(ctx context.Context, m modes, visit func(first int, batch *store.Vectors) error) error {
	v, count := j.vectors, len(m.energies)
	buffer := matrix.New(min(j.batch, count), len(v.Pairs))
	for first := 0; first < count; first += buffer.Rows {
		sum := buffer.RowRange(0, min(buffer.Rows, count-first))
		err := v.Blocks(ctx, func(r int, block matrix.Dense) {
			linalg.Gemm(linalg.N, linalg.N, 1, m.vectors.View(first, r, sum.Rows, block.Rows), block, float64(min(r, 1)), sum)
		})
		if err != nil {
			return err
		}
		if err := visit(first, store.New(v.Functions, v.Pairs, v.Tolerance, sum)); err != nil {
			return err
		}
	}
	return nil
}

// transform writes each vector of the batch over the orbitals to the matrix that target
// gives for it, and then calls done, if that is not nil. The calls run in parallel.
func transform(ctx context.Context, batch *store.Vectors, orbitals matrix.Dense, target func(worker, mode int) matrix.Dense, done func(worker, mode int)) error {
	columns := matrix.New(orbitals.Cols, orbitals.Rows)
	linalg.Transpose(columns, orbitals)
	return batch.HalfTransform(ctx, orbitals, func(worker, mode int, _ []float64, half matrix.Dense) {
		amplitudes := target(worker, mode)
		linalg.GemmSerial(linalg.N, linalg.N, 1, half, columns, 0, amplitudes)
		if done != nil {
			done(worker, mode)
		}
	})
}

// dynamicSelfEnergy sums Σₚ(ω) = Σ_q Σₘ w_pq,m²/(ω − ε_q ± Ωₘ) for every orbital p of each channel
// of g, which holds the active orbitals and the energies of G. ω is measured from the static energy.
func (j *job) dynamicSelfEnergy(ctx context.Context, g reference.Reference, m modes, static [][]float64, progress func(done float64)) ([][]histogram, error) {
	n, sums := j.orbitals, make([][]histogram, len(g))
	for s := range sums {
		sums[s] = make([]histogram, n)
	}
	squares, places := matrix.New(j.tile()*n, n), matrix.New(j.tile(), n)
	square := func(_, mode int) matrix.Dense { return squares.RowRange(mode*n, (mode+1)*n) }
	return sums, j.eachBatch(ctx, m, func(first int, batch *store.Vectors) error {
		for lo := 0; lo < batch.Rank(); lo += j.tile() {
			tile := batch.Range(lo, min(lo+j.tile(), batch.Rank()))
			for s, c := range g {
				err := transform(ctx, tile, c.Orbitals, square, func(_, mode int) { m.places(places.Row(mode), c, first+lo+mode) })
				if err != nil {
					return err
				}
				par.For(n, func(_, p int) {
					for mode := range tile.Rank() {
						enter(&sums[s][p], static[s][p], places.Row(mode), squares.Row(mode*n+p))
					}
				})
			}
			progress(float64(first+lo+tile.Rank()) / float64(len(m.energies)))
		}
		return nil
	})
}
