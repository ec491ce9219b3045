package store

import (
	"context"

	"gridbse/internal/arith/linalg"
	"gridbse/internal/arith/par"
	"gridbse/matrix"
)

// HalfTransform calls visit with half = orbitals·Lᵣ, an orbitals.Rows × N matrix, for each
// vector r, which it is given too. The calls run in parallel; worker, a number below par.Workers,
// tells the threads apart, and the arrays are valid only during the call. Each worker gets
// the same vectors in every run, so sums kept for each worker repeat bit for bit.
func (v *Vectors) HalfTransform(ctx context.Context, orbitals matrix.Dense, visit func(worker, r int, vector []float64, half matrix.Dense)) error {
	return HalfTransform(ctx, v, orbitals, func(worker, r int, vector []float64, half linalg.Mat[float64]) {
		visit(worker, r, vector, matrix.Dense(half))
	})
}

// HalfTransform is Vectors.HalfTransform for visits in either precision. The arithmetic has the precision of L.
// It holds the halves of a whole batch, so Transform is both faster and smaller where it serves.
func HalfTransform[E linalg.Float](ctx context.Context, v *Vectors, orbitals matrix.Dense, visit func(worker, r int, vector []E, half linalg.Mat[E])) error {
	if !v.Sensitive() {
		return halfTransform[float32](ctx, v, orbitals, visit)
	}
	return halfTransform[float64](ctx, v, orbitals, visit)
}

func halfTransform[S, E linalg.Float](ctx context.Context, v *Vectors, orbitals matrix.Dense, visit func(worker, r int, vector []E, half linalg.Mat[E])) error {
	var (
		memory                    BatchMemory
		halfStorage, blockStorage buffer
	)
	n, lefts := v.Functions, groups[S](orbitals)
	return Batches(ctx, v, func(first int, block linalg.Mat[S]) error {
		batch, halves := NewBatch[S](&memory, v, block), reuse[E](&halfStorage, block.Rows, orbitals.Rows*n)
		for g, columns := range lefts {
			half := batch.Half(columns)
			par.For(columns.Cols, func(_, i int) {
				linalg.TransposeSerial(halves.View(0, (g*mostOrbitals+i)*n, block.Rows, n), half.View(0, i*block.Rows, n, block.Rows))
			})
		}
		vectors, same := any(block).(linalg.Mat[E])
		if !same {
			vectors = reuse[E](&blockStorage, block.Rows, block.Cols)
			linalg.Convert(vectors, block)
		}
		workers := min(par.Workers(), block.Rows)
		return par.ForContext(ctx, workers, func(_, worker int) {
			for r := worker; r < block.Rows && ctx.Err() == nil; r += workers {
				visit(worker, first+r, vectors.Row(r), linalg.Wrap(orbitals.Rows, n, halves.Row(r)))
			}
		})
	})
}
