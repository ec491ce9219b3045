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

// localExchange is one channel's W̃ for a large molecule. A localised orbital I has products
// with only some combinations of the virtual orbitals, its domain, whose number does not grow
// with the molecule. With those as the rows of U(I), the factor of W̃ is F(r, Ia) = Σ G(r, Ip)·U(Ip, a), and
//
//	W̃(Ia, Jb) = Σ U(Jp, a)·C(Jp, Iq)·U(Iq, b),  C = GᵀG.
type localExchange[E linalg.Float] struct {
	occupied, virtual int
	spaces            *workspaces[E]
	local             localised
	starts            []int           // of each orbital's domain among all, and their total
	domains           linalg.Mat[E]   // U: all domains × virtual
	factors           []linalg.Mat[E] // G of each orbital, until the panels replace them
	panels            []linalg.Mat[E] // panel I stacks C(J·, I·) for J ≤ I
}

const (
	// localLeast is the fewest pairs for which W̃ may be local. Up to there a window or a
	// spectrum assembles it, which this form does slowly.
	localLeast = 10001
	// groupElements bounds the Cholesky vectors of the orbitals whose domains are found together.
	groupElements = 8 << 20
	// localVectors is the most vectors in a task of Apply.
	localVectors = 24
)

// groupSize returns the number of orbitals whose domains are found together.
func groupSize(rank, occupied, virtual int) int {
	return min(occupied, max(groupElements/rank/virtual, par.Workers()))
}

func (c costs) localExchange(form layout) cost {
	var t cost
	rank, short := float64(c.rank), float64(c.exchangeRank)
	for s, b := range c.pairs {
		if b.Len() == 0 {
			continue
		}
		o, v, all := float64(b.Holes), float64(b.Particles), float64(form.domains[s])
		group := float64(groupSize(c.rank, b.Holes, b.Particles))
		const gramAndBasis = 3
		finding := c.element*rank*group*v + min(c.workers, group)*(double*gramAndBasis*v*v+c.element*rank*all/o)
		t.held += c.element * all * ((all+all/o)/2 + v)
		t.building += c.element*short*all + finding
		t.buildFlops += rank*o*v*2*(o+v) + 2*rank*all*(v+short) + short*all*all
		t.productFlops += 4*o*v*all + 2*all*all
		t.working = max(t.working, c.element*2*(c.passElements()+c.workers*localVectors*max(all, o*v)))
	}
	return t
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

func (t *localExchange[E]) domain(i int) linalg.Mat[E] {
	return t.domains.RowRange(t.starts[i], t.starts[i+1])
}

// block returns C(J·, I·), for J ≤ I.
func (t *localExchange[E]) block(j, i int) linalg.Mat[E] {
	return t.panels[i].RowRange(t.starts[j], t.starts[j+1])
}

// store trades G for C.
func (t *localExchange[E]) store(ctx context.Context) error {
	t.panels = make([]linalg.Mat[E], t.occupied)
	err := par.ForContext(ctx, t.occupied, func(_, k int) {
		i := t.occupied - 1 - k // the longest first
		t.panels[i] = linalg.Fresh[E](t.starts[i+1], t.factors[i].Cols)
		for j := range i + 1 {
			linalg.GemmSerial(linalg.T, linalg.N, 1, t.factors[j], t.factors[i], 0, t.block(j, i))
		}
	})
	t.factors = nil
	return err
}

// Apply gives each task the amplitudes of one orbital I in some vectors, so no two write the same element.
func (t *localExchange[E]) Apply(ctx context.Context, alpha float64, x, y matrix.Dense) error {
	o, v := t.occupied, t.virtual
	passes := ceilDiv(x.Rows, localVectors)
	for k := range passes {
		lo, hi := k*x.Rows/passes, (k+1)*x.Rows/passes
		err := t.spaces.inPasses(x.RowRange(lo, hi), y.RowRange(lo, hi), func(w *workspace[E], x, y matrix.Dense) error {
			m := x.Rows
			in, out := linalg.Wrap(o*m, v, toLocal(t.local, x, w).Data), w.shared.get(1, o, m*v)
			err := par.ForContext(ctx, o, func(worker, i int) {
				projected, coupled := w.first.get(worker, o*m, t.domain(i).Rows), w.second.get(worker, m, t.domains.Rows)
				linalg.GemmSerial(linalg.N, linalg.T, 1, in, t.domain(i), 0, projected)
				for j := range o {
					from, to := projected.RowRange(j*m, (j+1)*m), coupled.View(0, t.starts[j], m, t.domain(j).Rows)
					linalg.GemmSerial(linalg.N, linalg.Op(j <= i), 1, from, t.block(min(i, j), max(i, j)), 0, to)
				}
				linalg.GemmSerial(linalg.N, linalg.N, 1, coupled, t.domains, 0, linalg.Wrap(m, v, out.Row(i)))
			})
			addFromLocal(t.local, alpha, out, y)
			return err
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// AddTo multiplies by unit vectors.
func (t *localExchange[E]) AddTo(ctx context.Context, alpha float64, pairs []int, out matrix.Dense) error {
	for lo := 0; lo < len(pairs); lo += localVectors {
		count := min(localVectors, len(pairs)-lo)
		units, images := matrix.New(count, t.occupied*t.virtual), matrix.New(count, t.occupied*t.virtual)
		for k := range count {
			units.Set(k, pairs[lo+k], 1)
		}
		if err := t.Apply(ctx, alpha, units, images); err != nil {
			return err
		}
		block := linalg.Columns(images, pairs)
		for k := range count {
			floats.Add(out.Row(lo+k), block.Row(k))
		}
	}
	return nil
}
