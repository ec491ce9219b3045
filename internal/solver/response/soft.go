package response

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"gridbse/internal/arith/linalg"
	"gridbse/internal/fault"
	"gridbse/matrix"
)

// Soft is solutions of (A+B)p = αm and (A−B)m = βp with pᵀm = 1 and |p| = |m|. Each is a
// root ω = √(αβ) if α and β are positive, but it exists whatever their signs. Every other
// root has x+y orthogonal to m and x−y orthogonal to p, so adding multiples of mmᵀ to A+B
// and of ppᵀ to A−B changes α and β and nothing else.
type Soft struct {
	Plus, Minus matrix.Dense // p and m, as rows
	Sum, Diff   []float64    // α and β, in hartree
	Residuals   []float64
}

// Lift returns an operator with sum[k]·mmᵀ added to A+B and diff[k]·ppᵀ to A−B, for each row k.
type Lift func(plus, minus matrix.Dense, sum, diff []float64) Operator

const (
	// softLift is how far above zero FindSoft holds the solutions, in hartree: safely beyond
	// what the error of a guess hides, and small against the distance to other roots of that symmetry.
	softLift = 0.04
	// softDepth is the most negative α or β that counts as near zero, about 3 eV.
	softDepth = 0.1
	// softGuards is the most other roots that may lie below the lifted ones.
	softGuards = 8
	softPasses = 40
)

// FindSoft returns the solutions that resemble the orthonormal rows of guess, or none if they
// are not among the lowest. It lifts them along its current p and m, which makes the problem
// stable, takes the roots of that for the next p and m, and ends when they meet the tolerance.
func FindSoft(ctx context.Context, op Operator, lift Lift, guess matrix.Dense, o Options) (Soft, error) {
	soft := Soft{Plus: guess.Clone(), Minus: guess.Clone()}
	tolerance := o.Tolerance
	o.Count, o.Tolerance = guess.Rows+softGuards, max(tolerance/2, o.Rounding)
	for range softPasses {
		if err := soft.measure(ctx, op); err != nil || slices.Max(soft.Residuals) <= tolerance {
			return soft, err
		}
		depth := min(max(-slices.Min(soft.Sum), -slices.Min(soft.Diff), 0), softDepth)
		lifts := slices.Repeat([]float64{softLift + depth}, guess.Rows)
		roots, _, err := Lowest(ctx, lift(soft.Plus, soft.Minus, lifts, lifts), o)
		if err != nil {
			return Soft{}, err
		}
		shares, order := soft.Shares(roots), make([]int, len(roots.Energies))
		floats.ArgsortStable(shares, order)
		if shares[len(shares)-guess.Rows] < 0.5 {
			return Soft{}, nil
		}
		next := roots.Pick(order[len(order)-guess.Rows:])
		soft.Plus, soft.Minus, o.Start = next.Plus, next.Minus, linalg.Stack(roots.Plus, roots.Minus)
	}
	return Soft{}, fault.Numerical("the BSE root near zero did not converge in %d passes; try --tda or a looser --accuracy", softPasses)
}

// measure gives p and m one length, and sets α, β and the residuals.
func (s *Soft) measure(ctx context.Context, op Operator) error {
	count := s.Plus.Rows
	for k := range count {
		s.rescale(k, math.Sqrt(floats.Norm(s.Minus.Row(k), 2)/floats.Norm(s.Plus.Row(k), 2)))
	}
	images := matrix.New(2*count, op.Dim())
	if err := applySplit(ctx, op, linalg.Stack(s.Plus, s.Minus), images, count); err != nil {
		return err
	}
	s.Sum, s.Diff, s.Residuals = make([]float64, count), make([]float64, count), make([]float64, count)
	for k := range count {
		p, m, sum, diff := s.Plus.Row(k), s.Minus.Row(k), images.Row(k), images.Row(count+k)
		s.Sum[k], s.Diff[k] = linalg.Dot(p, sum), linalg.Dot(m, diff)
		linalg.Axpy(-s.Sum[k], m, sum)
		linalg.Axpy(-s.Diff[k], p, diff)
		s.Residuals[k] = math.Sqrt((linalg.Dot(sum, sum) + linalg.Dot(diff, diff)) / 2)
	}
	return nil
}

func (s Soft) rescale(k int, factor float64) {
	floats.Scale(factor, s.Plus.Row(k))
	floats.Scale(1/factor, s.Minus.Row(k))
}

// Shares returns the weight that each root has in the soft solutions: 1 for one of them, 0 for any other.
func (s Soft) Shares(roots Roots) []float64 {
	shares := make([]float64, len(roots.Energies))
	for r := range shares {
		for k := range s.Plus.Rows {
			shares[r] += linalg.Dot(roots.Plus.Row(r), s.Minus.Row(k)) * linalg.Dot(roots.Minus.Row(r), s.Plus.Row(k))
		}
	}
	return shares
}

// Roots returns the solutions as roots, in their order. One whose α or β is not above zero has the energy 0.
func (s Soft) Roots(zero float64) Roots {
	s.Plus, s.Minus = s.Plus.Clone(), s.Minus.Clone()
	roots := Roots{Energies: make([]float64, len(s.Sum)), Plus: s.Plus, Minus: s.Minus, Residuals: s.Residuals}
	for k, alpha := range s.Sum {
		if beta := s.Diff[k]; min(alpha, beta) > zero {
			roots.Energies[k] = math.Sqrt(alpha * beta)
			s.rescale(k, math.Pow(beta/alpha, 0.25))
		}
	}
	return roots
}
