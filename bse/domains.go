package bse

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"gridbse/internal/arith/linalg"
	"gridbse/internal/arith/par"
	"gridbse/internal/physics/screening"
	"gridbse/internal/storage/store"
	"gridbse/matrix"
)

// groupElements bounds the Cholesky vectors of the orbitals whose domains are found together.
const groupElements = 8 << 20

// groupSize returns the number of orbitals whose domains are found together.
func groupSize(rank, occupied, virtual int) int {
	return min(occupied, max(groupElements/rank/virtual, par.Workers()))
}

// domainBytes is the memory that findDomains works in, for domains of a mean size.
func (c costs) domainBytes(occupied, virtual int, size float64) float64 {
	const gramAndBasis = 3 // matrices over the virtual orbitals
	rank, v, group := float64(c.rank), float64(virtual), float64(groupSize(c.rank, occupied, virtual))
	return c.element*rank*group*v + min(c.workers, group)*(double*gramAndBasis*v*v+c.element*rank*size)
}

// findDomains sets U and G, from the Cholesky vectors over the pairs, the rows that turn those into the
// factor of W̃, and the distance of each virtual orbital from the occupied ones. A domain leaves of no
// virtual orbital's (Ia|Ia) more than the tolerance times that gap.
func (t *localExchange[E]) findDomains(ctx context.Context, vectors *store.Array[E], screen linalg.Mat[E], gaps []float64, tolerance float64) error {
	o, v, rank := t.occupied, t.virtual, vectors.Rows()
	group, rotation := groupSize(rank, o, v), linalg.As[E](t.local.rotation)
	buffer, domains, failures := linalg.Fresh[E](rank, group*v), make([]matrix.Dense, o), make([]error, o)
	t.factors = make([]linalg.Mat[E], o)
	for lo := 0; lo < o; lo += group {
		count := min(group, o-lo)
		err := vectors.Blocks(ctx, func(first int, block linalg.Mat[E]) error {
			return par.ForContext(ctx, block.Rows, func(_, r int) {
				linalg.GemmSerial(linalg.N, linalg.N, 1, rotation.RowRange(lo, lo+count), linalg.Wrap(o, v, block.Row(r)), 0, linalg.Wrap(count, v, buffer.Row(first+r)))
			})
		})
		if err != nil {
			return err
		}
		par.For(count, func(_, k int) {
			domains[lo+k], t.factors[lo+k], failures[lo+k] = findDomain(ctx, buffer.View(0, k*v, rank, v), screen, gaps, tolerance)
		})
	}
	t.starts = make([]int, o+1)
	for i, domain := range domains {
		if failures[i] != nil {
			return failures[i]
		}
		t.starts[i+1] = t.starts[i] + domain.Rows
	}
	t.domains = linalg.Fresh[E](t.starts[o], v)
	for i, domain := range domains {
		linalg.Convert(t.domain(i), domain)
	}
	return nil
}

// findDomain returns U and G of the orbital whose Cholesky vectors with the virtual ones are given.
func findDomain[E linalg.Float](ctx context.Context, vectors, screen linalg.Mat[E], gaps []float64, tolerance float64) (domain matrix.Dense, factor linalg.Mat[E], err error) {
	const depth = 256 // vectors in one product
	v := vectors.Cols
	weights, gram, buffer := make([]float64, v), matrix.New(v, v), matrix.New(depth, v)
	for a, gap := range gaps {
		weights[a] = 1 / math.Sqrt(gap)
	}
	for lo := 0; lo < vectors.Rows; lo += depth {
		part := buffer.RowRange(0, min(depth, vectors.Rows-lo))
		linalg.ConvertSerial(part, vectors.RowRange(lo, lo+part.Rows))
		linalg.SyrkSerial(linalg.T, 1, part, 1, gram)
	}
	for a, weight := range weights {
		floats.Mul(gram.Row(a), weights)
		floats.Scale(weight, gram.Row(a))
	}
	if domain, err = screening.Basis(ctx, gram, tolerance); err != nil {
		return domain, factor, err
	}
	dual := domain.Clone()
	for p := range domain.Rows {
		floats.Mul(dual.Row(p), weights)
		floats.Div(domain.Row(p), weights)
	}
	inside, factor := linalg.Fresh[E](vectors.Rows, domain.Rows), linalg.Fresh[E](screen.Rows, domain.Rows)
	linalg.GemmSerial(linalg.N, linalg.T, 1, vectors, dual, 0, inside)
	linalg.GemmSerial(linalg.N, linalg.N, 1, screen, inside, 0, factor)
	return domain, factor, nil
}
