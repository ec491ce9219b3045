package store

import (
	"context"

	"gridbse/internal/arith/linalg"
	"gridbse/internal/arith/par"
	"gridbse/matrix"
)

// Transform returns the vectors in orbitals: row r, column p·right.Rows + q holds
// Σ left(p, μ)·Lᵣ(μν)·right(q, ν). The rows of left and right are orbitals; it is
// cheapest with the smaller set on the left.
func (v *Vectors) Transform(ctx context.Context, left, right matrix.Dense) (matrix.Dense, error) {
	out, err := Transform[float64](ctx, v, left, right, Place{})
	if err != nil {
		return matrix.Dense{}, err
	}
	m, _ := out.Memory()
	return matrix.Dense(m), nil
}

// Transform is Vectors.Transform for a result of either precision, in a place. The arithmetic is
// float32, but for the head of a store that is Sensitive.
func Transform[E linalg.Float](ctx context.Context, v *Vectors, left, right matrix.Dense, place Place) (*Array[E], error) {
	out, err := NewArray[E](place, v.Rank(), left.Rows*right.Rows)
	if err != nil {
		return nil, err
	}
	if err := TransformInto(ctx, v, left, right, out); err != nil {
		out.Release()
		return nil, err
	}
	return out, nil
}

// TransformInto is Transform into an array, or a view of one, of the right shape.
func TransformInto[E linalg.Float](ctx context.Context, v *Vectors, left, right matrix.Dense, out *Array[E]) error {
	if out.rows != v.Rank() || out.cols != left.Rows*right.Rows {
		panic("store: shapes differ")
	}
	spare := spareBatches.Get().(*BatchMemory)
	defer spareBatches.Put(spare)
	memory := v.Memory(spare)
	memory.reserve(v, min(left.Rows, mostOrbitals))
	transformHead := transform[float32, float64, E]
	if v.Sensitive() {
		transformHead = transform[float64, float64, E]
	}
	if err := transformHead(ctx, memory, v, v.head, left, right, out.Range(0, v.head.rows)); err != nil {
		return err
	}
	return transform[float32](ctx, memory, v, v.tail, left, right, out.Range(v.head.rows, out.rows))
}

// TransformBytes returns the memory that Transform works in, beside L and the result, for L in
// its own place and a result in another. It counts the blocks on their way from or to a disk.
func TransformBytes(functions, pairs, rank, left, right int, own, place Place) int64 {
	size, some := own.ElementBytes(), min(left, mostOrbitals)
	bytes := BatchBytes(functions, pairs, rank, some, size) + size*int64(functions*(left+right))
	if own.Dir != "" {
		bytes += 2 * size * int64(BatchRows(rank, size)*pairs)
	}
	if place.Dir != "" {
		bytes += place.ElementBytes() * int64(BatchRows(rank, size)*some*right)
	}
	return bytes
}

// transform takes the head or the tail of v to orbitals, with arithmetic in A.
func transform[A, S, E linalg.Float](ctx context.Context, memory *BatchMemory, v *Vectors, l *Array[S], left, right matrix.Dense, out *Array[E]) error {
	if l.rows == 0 {
		return nil
	}
	var outgoing buffer
	lefts, rights, rows := groups[A](left), Columns[A](right), BatchRows(v.wholeRank, int64(linalg.Size[A]()))
	if l.OnDisk() {
		rows = min(rows, BatchRows(v.wholeRank, int64(linalg.Size[S]()))) // the blocks on their way stay as small
	}
	return l.InBlocksOf(rows).Blocks(ctx, func(first int, block linalg.Mat[S]) error {
		batch := NewBatch[A](memory, v, block)
		for g, columns := range lefts {
			part := out.View(first, g*mostOrbitals*right.Rows, block.Rows, columns.Cols*right.Rows)
			dst, inPlace := part.Memory()
			if !inPlace {
				dst = reuse[E](&outgoing, part.rows, part.cols)
			}
			secondHalf(batch.Half(columns), rights, dst)
			if !inPlace {
				if err := part.Write(dst); err != nil {
					return err
				}
			}
		}
		return nil
	})
}

// secondHalf sets dst(r, i·rights.Cols + q) = Σ half(ν, i·vectors + r)·rights(ν, q).
func secondHalf[S, E linalg.Float](half, rights linalg.Mat[S], dst linalg.Mat[E]) {
	const leastRows = 12 // two panels of the product kernel
	vectors, q := dst.Rows, rights.Cols
	o := half.Cols / vectors
	// Each orbital's vectors are cut if the threads would otherwise have too few tasks.
	cuts := max(1, min(vectors/leastRows, (4*(par.Workers()-1)+o-1)/o))
	par.For(o*cuts, func(_, task int) {
		i, lo, hi := task/cuts, task%cuts*vectors/cuts, (task%cuts+1)*vectors/cuts
		linalg.GemmSerial(linalg.T, linalg.N, 1, half.View(0, i*vectors+lo, half.Rows, hi-lo), rights, 0, dst.View(lo, i*q, hi-lo, q))
	})
}

// Columns returns orbitals as Batch.Half takes them.
func Columns[E linalg.Float](orbitals matrix.Dense) linalg.Mat[E] {
	columns := linalg.Fresh[E](orbitals.Cols, orbitals.Rows)
	linalg.Transpose(columns, orbitals)
	return columns
}

// groups is Columns for mostOrbitals at a time.
func groups[E linalg.Float](orbitals matrix.Dense) (all []linalg.Mat[E]) {
	for i := 0; i < orbitals.Rows; i += mostOrbitals {
		all = append(all, Columns[E](orbitals.RowRange(i, min(i+mostOrbitals, orbitals.Rows))))
	}
	return all
}
