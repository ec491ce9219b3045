// Package bse finds excitation energies from the Bethe-Salpeter equation,
//
//	Ax + By = ωx,  Bx + Ay = −ωy,  A = Δε + κV − W̄,  B = κV − W̃,
//
// over the pairs of an occupied orbital i and a virtual orbital a. Δε holds the
// differences of the orbital energies, V = (ia|jb), W̄ = W(ij|ab), W̃ = W(ib|aj),
// and W is the statically screened interaction
//
//	W(pq|rs) = L(pq)·(I + s·L(ia)ᵀ·Δε⁻¹·L(ia))⁻¹·L(rs)ᵀ
//
// in the Cholesky vectors L. A model is a choice of three numbers:
//
//	model            κ                     s in W̄   s in W̃
//	SpinFree         1                     0        1
//	HFBSE and GWBSE  2 singlet, 0 triplet  4        4
//	TDHF             2 singlet, 0 triplet  0        0
//
// New builds the operator and Solve finds its roots. Units are atomic.
package bse

import (
	"context"
	"sort"

	"gonum.org/v1/gonum/floats"

	"gridbse/internal/arith/par"
	"gridbse/matrix"
)

// Operator is A and B of one molecule and model. Its methods may run concurrently.
type Operator struct {
	opts      Options // with the defaults filled in
	tolerance tolerances
	budget    int64 // bytes that the operator leaves to the solver

	// Pair (i, a) has the index i·virtual + a, where i counts from the first orbital that is not frozen.
	occupied, virtual int
	gaps              []float64    // Δε
	dipole            matrix.Dense // 3 × pairs; zero for triplets
	blurred           []bool       // by orbital that is not frozen: no clear quasiparticle root; nil without GWBSE

	// Each term is a symmetric matrix. Its apply adds alpha times its product with each row
	// of x to the row of y, and its assemble or addTo gives the rows and columns of some ascending pairs.
	kappa    float64
	coulomb  coulombTerm   // V, not scaled by kappa
	direct   *directTerm   // W̄
	exchange *exchangeTerm // W̃; nil with TDA
}

// problem is the Operator as package response sees it.
type problem struct{ *Operator }

func (p problem) Dim() int  { return len(p.gaps) }
func (p problem) TDA() bool { return p.opts.TDA }

func (p problem) Diagonal() []float64 {
	diagonal := p.direct.diagonal()
	for k, v := range p.coulomb.diagonal() {
		diagonal[k] = p.gaps[k] + p.kappa*v - diagonal[k]
	}
	return diagonal
}

// Apply forms (Δε − W̄)x and W̃x once for both results.
func (p problem) Apply(ctx context.Context, vectors, sum, diff matrix.Dense) error {
	first := sum
	if sum.Rows == 0 {
		first = diff
	}
	if first.Rows == 0 {
		return nil
	}
	par.For(vectors.Rows, func(_, r int) { floats.MulTo(first.Row(r), p.gaps, vectors.Row(r)) })
	if err := p.direct.apply(ctx, -1, vectors, first); err != nil {
		return err
	}
	both := sum.Rows > 0 && diff.Rows > 0
	switch {
	case p.TDA():
		err := p.coulomb.apply(ctx, p.kappa, vectors, first)
		if both {
			diff.CopyFrom(sum)
		}
		return err
	case sum.Rows == 0:
		return p.exchange.apply(ctx, 1, vectors, diff)
	case both:
		diff.Zero()
		if err := p.exchange.apply(ctx, 1, vectors, diff); err != nil {
			return err
		}
		butterfly(sum, diff)
	default:
		if err := p.exchange.apply(ctx, -1, vectors, sum); err != nil {
			return err
		}
	}
	return p.coulomb.apply(ctx, 2*p.kappa, vectors, sum)
}

// Assemble returns a block of A+B and, unless B = 0, of A−B.
func (p problem) Assemble(ctx context.Context, pairs []int) (sum, diff matrix.Dense, err error) {
	if sum, err = p.direct.assemble(ctx, pairs); err != nil {
		return sum, diff, err
	}
	for r, pair := range pairs {
		row := sum.Row(r)
		for c, w := range row {
			row[c] = -w
		}
		row[r] += p.gaps[pair]
	}
	weight := p.kappa
	if !p.TDA() {
		if diff, err = p.exchange.assemble(ctx, pairs); err != nil {
			return sum, diff, err
		}
		butterfly(sum, diff)
		weight *= 2
	}
	return sum, diff, p.coulomb.addTo(ctx, weight, pairs, sum)
}

// butterfly turns a and b into a−b and a+b.
func butterfly(a, b matrix.Dense) {
	par.For(a.Rows, func(_, r int) {
		x, y := a.Row(r), b.Row(r)
		for k := range x {
			x[k], y[k] = x[k]-y[k], x[k]+y[k]
		}
	})
}

// run is the part of an ascending list of pairs that has one occupied orbital.
type run struct {
	occupied int
	first    int   // its place in the list
	virtuals []int // ascending
}

// reach returns the number of virtual orbitals up to the run's last.
func (r run) reach() int { return r.virtuals[len(r.virtuals)-1] + 1 }

func splitRuns(pairs []int, virtual int) []run {
	var runs []run
	for first := 0; first < len(pairs); {
		r := run{occupied: pairs[first] / virtual, first: first}
		end := sort.SearchInts(pairs, (r.occupied+1)*virtual)
		for _, pair := range pairs[first:end] {
			r.virtuals = append(r.virtuals, pair%virtual)
		}
		runs, first = append(runs, r), end
	}
	return runs
}

// triangle returns the number of elements in the first n rows of a lower triangle.
func triangle(n int) int { return n * (n + 1) / 2 }
