package reduced

import (
	"context"

	"gonum.org/v1/gonum/floats"

	"gridbse/internal/arith/linalg"
	"gridbse/matrix"
)

// Term is a symmetric matrix over the pairs.
type Term struct {
	// Apply adds alpha times the product with each row of x to the row of y.
	Apply func(ctx context.Context, alpha float64, x, y matrix.Dense) error
	// Assemble returns the rows and columns of the given ascending pairs, in a new matrix.
	Assemble func(ctx context.Context, pairs []int) (matrix.Dense, error)
}

// part is a term with its weights in A+B and in A−B.
type part struct {
	Term
	sum, diff float64
}

// auxiliary is a diagonal matrix plus some terms, as a response.Operator.
type auxiliary struct {
	tda      bool
	base     []float64 // the diagonal matrix
	parts    []part
	diagonal []float64 // of A
}

func (f *auxiliary) Dim() int            { return len(f.base) }
func (f *auxiliary) TDA() bool           { return f.tda }
func (f *auxiliary) Diagonal() []float64 { return append([]float64(nil), f.diagonal...) }

func (f *auxiliary) Apply(ctx context.Context, vectors, sum, diff matrix.Dense) error {
	for _, out := range []matrix.Dense{sum, diff} {
		for r := range out.Rows {
			floats.MulTo(out.Row(r), f.base, vectors.Row(r))
		}
	}
	product := matrix.New(vectors.Rows, vectors.Cols)
	for _, p := range f.parts {
		product.Zero()
		if err := p.Apply(ctx, 1, vectors, product); err != nil {
			return err
		}
		p.addTo(product, sum, diff)
	}
	return ctx.Err()
}

func (f *auxiliary) Assemble(ctx context.Context, pairs []int) (sum, diff matrix.Dense, err error) {
	sum = matrix.New(len(pairs), len(pairs))
	for r, pair := range pairs {
		sum.Set(r, r, f.base[pair])
	}
	if !f.tda {
		diff = sum.Clone()
	}
	for _, p := range f.parts {
		block, err := p.Assemble(ctx, pairs)
		if err != nil {
			return sum, diff, err
		}
		p.addTo(block, sum, diff)
	}
	return sum, diff, ctx.Err()
}

func (p part) addTo(m, sum, diff matrix.Dense) {
	for r := range sum.Rows {
		linalg.Axpy(p.sum, m.Row(r), sum.Row(r))
	}
	for r := range diff.Rows {
		linalg.Axpy(p.diff, m.Row(r), diff.Row(r))
	}
}

// eigenpairs is Σ value·vvᵀ over the rows v of vectors, by falling magnitude of the values.
type eigenpairs struct {
	values  []float64
	vectors matrix.Dense
}

func (e eigenpairs) first(rank int) eigenpairs {
	return eigenpairs{e.values[:rank], e.vectors.RowRange(0, rank)}
}

func (e eigenpairs) term() Term {
	scale := func(m matrix.Dense) matrix.Dense {
		for r := range m.Rows {
			floats.Mul(m.Row(r), e.values)
		}
		return m
	}
	return Term{
		Apply: func(ctx context.Context, alpha float64, x, y matrix.Dense) error {
			linalg.Gemm(linalg.N, linalg.N, alpha, scale(linalg.Mul(linalg.N, linalg.T, x, e.vectors)), e.vectors, 1, y)
			return ctx.Err()
		},
		Assemble: func(ctx context.Context, pairs []int) (matrix.Dense, error) {
			columns := matrix.New(len(pairs), len(e.values))
			linalg.Transpose(columns, linalg.Columns(e.vectors, pairs))
			return linalg.Mul(linalg.N, linalg.T, scale(columns.Clone()), columns), ctx.Err()
		},
	}
}

// addDiagonal adds alpha times the diagonal to dst.
func (e eigenpairs) addDiagonal(alpha float64, dst []float64) {
	for r, value := range e.values {
		for i, x := range e.vectors.Row(r) {
			dst[i] += alpha * value * x * x
		}
	}
}

// blockTerm is the matrix that equals block on the given pairs, out of n, and is zero elsewhere.
func blockTerm(block matrix.Dense, pairs []int, n int) Term {
	place := make([]int, n) // from 1; 0 for a pair outside the block
	for k, pair := range pairs {
		place[pair] = k + 1
	}
	return Term{
		Apply: func(ctx context.Context, alpha float64, x, y matrix.Dense) error {
			product := linalg.Mul(linalg.N, linalg.N, linalg.Columns(x, pairs), block)
			for r := range y.Rows {
				for k, value := range product.Row(r) {
					y.Row(r)[pairs[k]] += alpha * value
				}
			}
			return ctx.Err()
		},
		Assemble: func(ctx context.Context, wanted []int) (matrix.Dense, error) {
			out := matrix.New(len(wanted), len(wanted))
			for r, p := range wanted {
				for c, q := range wanted {
					if place[p] > 0 && place[q] > 0 {
						out.Set(r, c, block.At(place[p]-1, place[q]-1))
					}
				}
			}
			return out, ctx.Err()
		},
	}
}
