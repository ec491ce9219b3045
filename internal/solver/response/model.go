package response

import (
	"context"
	"math"
	"slices"

	"gridbse/internal/arith/linalg"
	"gridbse/internal/arith/par"
	"gridbse/internal/fault"
	"gridbse/matrix"
)

// Model stands in for A where a solver needs a start or a preconditioner. It
// equals A on the block of the lowest diagonal elements, and its diagonal elsewhere.
type Model struct {
	diagonal []float64
	indices  []int        // of the block, ascending
	values   []float64    // of the block, ascending
	vectors  matrix.Dense // of the block, as rows
}

// NewModel returns the model of op with a block of the given order.
func NewModel(ctx context.Context, op Operator, order int) (*Model, error) {
	return NewModelBy(ctx, op, order, func(element float64) float64 { return element })
}

// NewModelBy is NewModel with the block on the diagonal elements of the lowest rank.
func NewModelBy(ctx context.Context, op Operator, order int, rank func(element float64) float64) (*Model, error) {
	m := &Model{diagonal: op.Diagonal()}
	if err := fault.Finite("BSE", m.diagonal); err != nil {
		return nil, err
	}
	merits := make([]float64, op.Dim())
	for i, element := range m.diagonal {
		merits[i] = max(-rank(element), -math.MaxFloat64)
	}
	m.indices = linalg.Largest(merits, math.Inf(-1), order)
	slices.Sort(m.indices)
	a, err := blockOfA(ctx, op, m.indices)
	if err != nil {
		return nil, err
	}
	if err := fault.Finite("BSE", a.Data); err != nil {
		return nil, err
	}
	m.values, m.vectors, err = linalg.Eigh(a)
	return m, err
}

// modelBytes is the memory of NewModel.
func modelBytes(order int) float64 {
	const block, eigensolver = 1, 3 // matrices of that order
	return number * (block + eigensolver) * float64(order) * float64(order)
}

// lowest returns the count lowest eigenvectors of the block, as rows of full length.
func (m *Model) lowest(count int) matrix.Dense {
	out := matrix.New(min(count, len(m.values)), len(m.diagonal))
	m.scatter(m.vectors.RowRange(0, out.Rows), out)
	return out
}

// Between returns the eigenvectors of the block whose levels lie between low and
// high, and a few on either side, as rows of full length.
func (m *Model) Between(low, high float64, beyond int) matrix.Dense {
	lo, _ := slices.BinarySearch(m.values, low)
	hi, _ := slices.BinarySearch(m.values, high)
	block := m.vectors.RowRange(max(lo-beyond, 0), min(hi+beyond, len(m.values)))
	out := matrix.New(block.Rows, len(m.diagonal))
	m.scatter(block, out)
	return out
}

func (m *Model) scatter(block, full matrix.Dense) {
	par.For(block.Rows, func(_, r int) {
		row := full.Row(r)
		for k, x := range block.Row(r) {
			row[m.indices[k]] = x
		}
	})
}

// Apply multiplies each row of vectors by a function of the model, f(row, ·), in place.
// It calls f from several threads.
func (m *Model) Apply(vectors matrix.Dense, f func(row int, level float64) float64) {
	block := linalg.Columns(vectors, m.indices)
	modes := linalg.Mul(linalg.N, linalg.T, block, m.vectors)
	scale := func(rows matrix.Dense, levels []float64) {
		par.For(rows.Rows, func(_, r int) {
			row := rows.Row(r)
			for k, level := range levels {
				row[k] *= f(r, level)
			}
		})
	}
	scale(modes, m.values)
	scale(vectors, m.diagonal)
	linalg.Gemm(linalg.N, linalg.N, 1, modes, m.vectors, 0, block)
	m.scatter(block, vectors)
}
