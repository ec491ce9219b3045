package terms

import (
	"context"

	"gonum.org/v1/gonum/floats"

	"gridbse/internal/arith/linalg"
	"gridbse/matrix"
)

// LowRank is the term Σ value·vvᵀ over the rows v of Vectors.
type LowRank struct {
	Values  []float64
	Vectors matrix.Dense
}

// First returns the first rank summands.
func (t LowRank) First(rank int) LowRank {
	return LowRank{t.Values[:rank], t.Vectors.RowRange(0, rank)}
}

// scale multiplies each column of m by its value, and returns m.
func (t LowRank) scale(m matrix.Dense) matrix.Dense {
	for r := range m.Rows {
		floats.Mul(m.Row(r), t.Values)
	}
	return m
}

// Apply implements Term.
func (t LowRank) Apply(ctx context.Context, alpha float64, x, y matrix.Dense) error {
	linalg.Gemm(linalg.N, linalg.N, alpha, t.scale(linalg.Mul(linalg.N, linalg.T, x, t.Vectors)), t.Vectors, 1, y)
	return ctx.Err()
}

// AddTo implements Term.
func (t LowRank) AddTo(ctx context.Context, alpha float64, pairs []int, out matrix.Dense) error {
	columns := matrix.New(len(pairs), len(t.Values))
	linalg.Transpose(columns, linalg.Columns(t.Vectors, pairs))
	linalg.GemmLower(linalg.N, linalg.T, alpha, t.scale(columns.Clone()), columns, 1, out)
	return ctx.Err()
}

// Diagonal implements WithDiagonal.
func (t LowRank) Diagonal() []float64 {
	diagonal := make([]float64, t.Vectors.Cols)
	for r, value := range t.Values {
		linalg.AddSquares(value, t.Vectors.RowRange(r, r+1), diagonal)
	}
	return diagonal
}

// Lifted adds sum[k]·mmᵀ to A+B and diff[k]·ppᵀ to A−B, for the rows p of plus and m of minus.
// If B = 0, A gets the mean of the two.
func (o Operator) Lifted(plus, minus matrix.Dense, sum, diff []float64) Operator {
	ofSum, ofDiff := LowRank{sum, minus}, LowRank{diff, plus}
	return o.WithBoth(0.5, ofSum).WithA(0.5, ofDiff).WithB(-0.5, ofDiff)
}
