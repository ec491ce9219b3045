package reduced

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"gridbse/internal/arith/linalg"
	"gridbse/internal/fault"
	"gridbse/internal/solver/response"
	"gridbse/internal/solver/response/terms"
	"gridbse/matrix"
)

const (
	// smallOrder is the order up to which a term is always decomposed whole.
	smallOrder = 800
	// lift is added to a term to make it positive definite, as a response.Subspace needs.
	// A Coulomb integral of this size would take an exponent of 10⁶.
	lift = 4096
	// pairTolerance is the residual, in hartree, of an eigenpair that has converged.
	pairTolerance = 1e-5
)

// spectrum is the eigenpairs of a term whose magnitudes exceed reach, if it has any.
type spectrum struct {
	terms.LowRank // by falling magnitude of the values
	reach         float64
}

// byMagnitude returns the eigenpairs in their order, in a new matrix.
func byMagnitude(values []float64, vectors matrix.Dense) terms.LowRank {
	keys, order := make([]float64, len(values)), make([]int, len(values))
	for i, value := range values {
		keys[i] = -math.Abs(value)
	}
	floats.ArgsortStable(keys, order)
	for i, k := range order {
		keys[i] = values[k]
	}
	return terms.LowRank{Values: keys, Vectors: linalg.Rows(vectors, order)}
}

// above returns how many of the values, whose magnitudes fall, exceed cut.
func above(values []float64, cut float64) int {
	if i := slices.IndexFunc(values, func(value float64) bool { return math.Abs(value) <= cut }); i >= 0 {
		return i
	}
	return len(values)
}

// leading returns the eigenpairs of a term whose magnitudes exceed cut(the largest).
func (p *Problem) leading(ctx context.Context, known *spectrum, term terms.Term, cut func(largest float64) float64) (terms.LowRank, error) {
	if known.Values == nil || cut(math.Abs(known.Values[0])) < known.reach {
		done, err := p.iterate(ctx, known, term, cut)
		if !done && err == nil {
			err = p.decompose(ctx, known, term)
		}
		if err != nil {
			return terms.LowRank{}, err
		}
	}
	return known.First(p.whole(known.Values, above(known.Values, cut(math.Abs(known.Values[0]))))), nil
}

// Bytes returns the memory that Truncate takes at a usual ε, for n pairs and a Coulomb
// factor of that rank. With a smaller ε it may need more, and refuses if that does not fit.
func Bytes(n, rank int) int64 {
	size := int64(min(n, max(rank, smallOrder)))
	return 8 * (6*size*int64(n) + 6*size*size)
}

func (p *Problem) afford(numbers int) error {
	if need := 8 * int64(numbers); need > p.Memory {
		return fault.Input("the truncation needs %d MiB and may use %d MiB; raise --eps or --max-memory, or try --wbar block or --tda", need>>20+1, p.Memory>>20)
	}
	return nil
}

// shifted returns the operator whose A+B is a term of order n plus a multiple of the identity.
func shifted(term terms.Term, n int, shift float64) terms.Operator {
	return terms.Operator{Gaps: slices.Repeat([]float64{shift}, n), NoB: true}.WithA(1, noDiagonal{term, n})
}

// noDiagonal is a term for a solver that does not precondition.
type noDiagonal struct {
	terms.Term
	order int
}

func (t noDiagonal) Diagonal() []float64 { return make([]float64, t.order) }

// decompose finds all eigenpairs of a term.
func (p *Problem) decompose(ctx context.Context, known *spectrum, term terms.Term) error {
	n := len(p.Gaps)
	if err := p.afford(4 * n * n); err != nil {
		return err
	}
	whole, _, err := response.Submatrices(ctx, shifted(term, n, 0), nil)
	if err != nil {
		return err
	}
	values, vectors, err := linalg.Eigh(whole)
	if err == nil {
		*known = spectrum{LowRank: byMagnitude(values, vectors)}
	}
	return err
}

// iterate finds the leading eigenpairs in a block Krylov space of random vectors. It
// gives up once that space is so large that the whole decomposition is cheaper.
func (p *Problem) iterate(ctx context.Context, known *spectrum, term terms.Term, cut func(float64) float64) (done bool, err error) {
	const guards = 16
	n := len(p.Gaps)
	if n <= smallOrder {
		return false, nil
	}
	space := response.NewSubspace(shifted(term, n, lift), 0)
	random, drawn := rand.New(rand.NewPCG(5, 6)), 4*guards
	for fresh := linalg.Random(random, drawn, n); space.Size()+fresh.Rows <= n/2; {
		size := space.Size() + fresh.Rows
		if err := p.afford(5*size*n + 6*size*size); err != nil {
			return false, err
		}
		if added, err := space.Add(ctx, fresh); added == 0 || err != nil {
			return false, err
		}
		ritz, err := space.Ritz(ctx, space.Size(), 0)
		if err != nil {
			return false, err
		}
		floats.AddConst(-lift, ritz.Energies)
		e := byMagnitude(ritz.Energies, ritz.Plus)
		reach := cut(math.Abs(e.Values[0]))
		rank := above(e.Values, reach)
		e = e.First(min(rank+guards, len(e.Values)))
		lifted := slices.Clone(e.Values)
		floats.AddConst(lift, lifted)
		roots, residuals, _ := space.Expand(response.Roots{Energies: lifted, Plus: e.Vectors, Minus: e.Vectors})
		var open []int
		for k, value := range e.Values {
			if roots.Residuals[k] > max(pairTolerance, (reach-math.Abs(value))/10) {
				open = append(open, k)
			}
		}
		// The space holds no more copies of an eigenvalue than it has random vectors.
		more := max(rank/4+guards-drawn, 0)
		if len(open)+more == 0 {
			*known = spectrum{terms.LowRank{Values: e.Values, Vectors: roots.Plus}, reach}
			return true, nil
		}
		fresh, drawn = linalg.Stack(linalg.Rows(residuals, open), linalg.Random(random, more, n)), drawn+more
	}
	return false, nil
}

// SingularValues returns those of V, W̄ and, unless B = 0, W̃, in falling order. Those of
// V inherit the decay of equation (2.7) of the paper.
// It decomposes each whole, after which Truncate decomposes nothing.
func (p *Problem) SingularValues(ctx context.Context) (v, wBar, wTilde []float64, err error) {
	if err = p.decomposeCoulomb(); err == nil {
		err = p.decompose(ctx, &p.direct, p.Direct)
	}
	if err == nil && !p.Operator.TDA() {
		err = p.decompose(ctx, &p.exchange, p.Exchange)
	}
	magnitudes := func(s spectrum) (out []float64) {
		for _, value := range s.Values {
			out = append(out, math.Abs(value))
		}
		return out
	}
	return magnitudes(p.coulomb), magnitudes(p.direct), magnitudes(p.exchange), err
}
