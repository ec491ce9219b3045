package gw

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"gridbse/internal/arith/linalg"
	"gridbse/internal/arith/par"
	"gridbse/matrix"
)

const (
	candidates = 192 // pairs that compete for the pivots of one block
	pivotRatio = 0.4 // of a block's weakest pivot to its strongest
	// reach is the real frequency, as a share of the gap, towards which the gramian leans.
	// It favours the low poles, which lie nearest to the quasiparticles.
	reach = 0.8
)

// gramian is the sum over frequencies of the outer products of the pairs' responses to
// the Cholesky vectors: G(x, y) = V(x, y)·scale(x)·scale(y)/(shifted(x) + shifted(y)).
// Its leading vectors span what matters of the response at every frequency at once.
type gramian struct {
	vectors        matrix.Dense // rank × pairs, with V = vectorsᵀ·vectors
	shifted, scale []float64
	residual       []float64    // the diagonal that factor does not account for
	factor         matrix.Dense // the first rank rows are its pivoted Cholesky factor
	rank           int
}

// span returns rows whose outer products match the gramian, and the trace of what they
// omit. It stops when that is at most tolerance, or at limit rows.
func (t transitions) span(ctx context.Context, tolerance float64, limit int) (rows matrix.Dense, omitted float64, err error) {
	n, lowest := len(t.gaps), slices.Min(t.gaps)
	g := gramian{
		vectors: t.vectors, factor: matrix.New(limit, n),
		shifted: make([]float64, n), scale: make([]float64, n), residual: make([]float64, n),
	}
	for r := range t.vectors.Rows {
		for x, l := range t.vectors.Row(r) {
			g.residual[x] += l * l
		}
	}
	for x, gap := range t.gaps {
		g.shifted[x], g.scale[x] = gap-reach*lowest, math.Sqrt(gap)
		g.residual[x] *= g.kernel(x, x)
	}
	order := make([]int, n)
	for x := range order {
		order[x] = x
	}
	for g.rank < limit && floats.Sum(g.residual) > tolerance && ctx.Err() == nil {
		slices.SortFunc(order, func(x, y int) int { return cmp.Or(cmp.Compare(g.residual[y], g.residual[x]), x-y) })
		g.extend(g.choose(order[:min(candidates, n)], pivotRatio*g.residual[order[0]]))
	}
	return g.factor.RowRange(0, g.rank), floats.Sum(g.residual), ctx.Err()
}

func (g *gramian) kernel(x, y int) float64 {
	return g.scale[x] * g.scale[y] / (g.shifted[x] + g.shifted[y])
}

// choose pivots among the pairs while a residual is above floor. It returns the
// pivots and the Cholesky factor of the residual between them.
func (g *gramian) choose(pairs []int, floor float64) (pivots []int, triangle matrix.Dense) {
	vectors, done := linalg.Columns(g.vectors, pairs), linalg.Columns(g.factor.RowRange(0, g.rank), pairs)
	block, diagonal := linalg.Mul(linalg.T, linalg.N, vectors, vectors), make([]float64, len(pairs))
	for i, x := range pairs {
		diagonal[i] = g.residual[x]
		for j, y := range pairs {
			block.Row(i)[j] *= g.kernel(x, y)
		}
	}
	linalg.Gemm(linalg.T, linalg.N, -1, done, done, 1, block)
	var chosen []int
	triangle = matrix.New(len(pairs), len(pairs))
	for i := floats.MaxIdx(diagonal); diagonal[i] > floor && g.rank+len(chosen) < g.factor.Rows; i = floats.MaxIdx(diagonal) {
		row, root := block.Row(i), math.Sqrt(diagonal[i])
		for k, earlier := range chosen {
			triangle.Set(len(chosen), k, block.At(earlier, i))
			linalg.Axpy(-block.At(earlier, i), block.Row(earlier), row)
		}
		triangle.Set(len(chosen), len(chosen), root)
		floats.Scale(1/root, row)
		for j, c := range row {
			diagonal[j] -= c * c
		}
		diagonal[i] = 0
		chosen, pivots = append(chosen, i), append(pivots, pairs[i])
	}
	return pivots, triangle.View(0, 0, len(pivots), len(pivots))
}

// extend adds the pivots' rows to the factor.
func (g *gramian) extend(pivots []int, triangle matrix.Dense) {
	done, rows := g.factor.RowRange(0, g.rank), g.factor.RowRange(g.rank, g.rank+len(pivots))
	linalg.Gemm(linalg.T, linalg.N, 1, linalg.Columns(g.vectors, pivots), g.vectors, 0, rows)
	par.For(len(pivots), func(_, i int) {
		row := rows.Row(i)
		for y := range row {
			row[y] *= g.kernel(pivots[i], y)
		}
	})
	linalg.Gemm(linalg.T, linalg.N, -1, linalg.Columns(done, pivots), done, 1, rows)
	linalg.SolveLeft(linalg.N, triangle, rows)
	for i, x := range pivots {
		for y, c := range rows.Row(i) {
			g.residual[y] -= c * c
		}
		g.residual[x] = 0
	}
	g.rank += len(pivots)
}
