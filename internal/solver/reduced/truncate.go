// Package reduced is the reduced-basis method of Benner, Khoromskaia and Khoromskij
// (arXiv:1505.02696). It truncates V, W̄ and W̃ in
//
//	F₁ = [A B; −B −A],  A = Δε + κV − W̄,  B = κV − W̃
//
// which is equation (3.5) of the paper, to get F₀ of equation (3.7), which is diagonal
// plus low rank, and projects F₁ on the lowest eigenvectors of F₀.
package reduced

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"gridbse/internal/arith/linalg"
	"gridbse/internal/solver/response"
	"gridbse/internal/solver/response/terms"
	"gridbse/matrix"
)

// Problem is F₁ with its terms.
type Problem struct {
	Operator response.Operator
	Gaps     []float64          // Δε
	Kappa    float64            // κ
	Coulomb  matrix.Dense       // V = Coulombᵀ·Coulomb
	Direct   terms.WithDiagonal // W̄
	Exchange terms.Term         // W̃; unused if B = 0
	// Degeneracy is the distance within which two singular values, or two gaps, are never
	// parted, so that F₀ does not depend on how degenerate vectors happen to be mixed.
	Degeneracy float64
	Memory     int64 // bytes

	coulomb, direct, exchange spectrum // as far as they have been computed
}

// Treatment says what F₀ holds of W̄.
type Treatment int

// The treatments.
const (
	Keep     Treatment = iota // all
	Truncate                  // its leading singular values
	Block                     // the block of the lowest pairs, and the diagonal elsewhere
)

// Truncated is F₀.
type Truncated struct {
	Operator response.Operator
	// The ranks. That of W̄ is 0 unless it is truncated, and a term that the model lacks has 0.
	V, WBar, WTilde int
	Block           int // the order of the block of W̄, if there is one
}

// Truncate returns F₀, by equation (3.6) of the paper. The one ε stands for three rules: V keeps the fewest terms
// whose tail is at most ε of the whole, in the Frobenius norm; W̄ keeps the singular
// values above ε times its largest; W̃ keeps those above ε. What it decomposes serves later calls.
func (p *Problem) Truncate(ctx context.Context, eps float64, treatment Treatment) (*Truncated, error) {
	t := &Truncated{}
	if err := p.decomposeCoulomb(); err != nil {
		return nil, err
	}
	v := p.coulomb.First(p.whole(p.coulomb.Values, frobeniusRank(p.coulomb.Values, eps)))
	f := terms.Operator{Gaps: slices.Clone(p.Gaps), NoB: p.Operator.TDA()}.WithBoth(p.Kappa, v)
	if p.Kappa != 0 {
		t.V = len(v.Values)
	}
	if !f.NoB {
		w, err := p.leading(ctx, &p.exchange, p.Exchange, func(float64) float64 { return eps })
		if err != nil {
			return nil, err
		}
		t.WTilde, f = len(w.Values), f.WithB(-1, w)
	}
	direct := p.Direct
	switch treatment {
	case Truncate:
		w, err := p.leading(ctx, &p.direct, p.Direct, func(largest float64) float64 { return eps * largest })
		if err != nil {
			return nil, err
		}
		t.WBar, direct = len(w.Values), w
	case Block:
		pairs := p.lowestPairs(len(v.Values))
		block, err := terms.Block(ctx, p.Direct, pairs)
		if err != nil {
			return nil, err
		}
		for k := range pairs {
			block.Set(k, k, 0)
		}
		t.Block, direct = len(pairs), newBlockTerm(block, pairs, len(p.Gaps))
		floats.Sub(f.Gaps, p.Direct.Diagonal())
	}
	t.Operator = f.WithA(-1, direct)
	return t, nil
}

// decomposeCoulomb finds the eigenpairs of V from the Gram matrix of its factor. They
// take the place of those in equations (2.8) and (2.9) of the paper, which decompose the
// integrals over basis functions first.
func (p *Problem) decomposeCoulomb() error {
	if p.coulomb.Values != nil {
		return nil
	}
	gram := matrix.New(p.Coulomb.Rows, p.Coulomb.Rows)
	linalg.Syrk(linalg.N, 1, p.Coulomb, 0, gram)
	values, vectors, err := linalg.Eigh(gram)
	if err != nil {
		return err
	}
	e := byMagnitude(values, vectors)
	e = e.First(above(e.Values, 1e-12*math.Abs(e.Values[0])))
	for r, value := range e.Values {
		floats.Scale(1/math.Sqrt(math.Abs(value)), e.Vectors.Row(r))
	}
	p.coulomb.LowRank = terms.LowRank{Values: e.Values, Vectors: linalg.Mul(linalg.N, linalg.N, e.Vectors, p.Coulomb)}
	return nil
}

// frobeniusRank returns the fewest of the values whose tail is at most eps of the whole.
// That tail is the error which equation (2.10) of the paper bounds.
func frobeniusRank(values []float64, eps float64) int {
	allowed, rank := eps*eps*linalg.Dot(values, values), len(values)
	for rank > 0 && values[rank-1]*values[rank-1] <= allowed {
		rank--
		allowed -= values[rank] * values[rank]
	}
	return rank
}

// whole moves a cut in the values, whose magnitudes fall, past those that are degenerate with the last.
func (p *Problem) whole(values []float64, rank int) int {
	for rank > 0 && rank < len(values) && math.Abs(values[rank-1]-values[rank]) <= p.Degeneracy*min(1, 10*math.Abs(values[rank])) {
		rank++
	}
	return rank
}

// lowestPairs returns the pairs of the block of W̄, ascending: the √(2·rank·n) with the
// lowest gaps, so that the block costs a product as much as V of that rank does.
func (p *Problem) lowestPairs(rank int) []int {
	gaps, pairs := slices.Clone(p.Gaps), make([]int, len(p.Gaps))
	floats.ArgsortStable(gaps, pairs)
	pairs = pairs[:response.Whole(gaps, int(math.Sqrt(2*float64(rank*len(gaps)))), p.Degeneracy)]
	slices.Sort(pairs)
	return pairs
}
