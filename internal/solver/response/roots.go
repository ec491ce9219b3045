package response

import (
	"context"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"gridbse/internal/arith/linalg"
	"gridbse/internal/arith/par"
	"gridbse/internal/fault"
	"gridbse/matrix"
)

// Roots is a set of solutions, by ascending energy.
type Roots struct {
	Energies []float64
	// Plus and Minus hold x+y and x−y as rows, with xᵀx − yᵀy = 1. If B = 0 they share their elements.
	Plus, Minus matrix.Dense
	// Residuals holds the norms of (Ax + By − ωx, Bx + Ay + ωy), where they are known.
	Residuals []float64
}

// Range returns roots lo to hi−1, sharing their elements.
func (r Roots) Range(lo, hi int) Roots {
	part := Roots{Energies: r.Energies[lo:hi], Plus: r.Plus.RowRange(lo, hi), Minus: r.Minus.RowRange(lo, hi)}
	if r.Residuals != nil {
		part.Residuals = r.Residuals[lo:hi]
	}
	return part
}

// Pick returns a copy of the listed roots, whose residuals must be known.
func (r Roots) Pick(which []int) Roots {
	out := Roots{Plus: linalg.Rows(r.Plus, which), Minus: linalg.Rows(r.Minus, which)}
	for _, k := range which {
		out.Energies, out.Residuals = append(out.Energies, r.Energies[k]), append(out.Residuals, r.Residuals[k])
	}
	return out
}

// Sorted returns a copy of roots that are out of order, by ascending energy.
func (r Roots) Sorted() Roots {
	order := make([]int, len(r.Energies))
	floats.ArgsortStable(slices.Clone(r.Energies), order)
	return r.Pick(order)
}

// Measure sets the residuals from products with op.
func (r *Roots) Measure(ctx context.Context, op Operator) error {
	const batch = 64
	r.Residuals = make([]float64, len(r.Energies))
	for lo := 0; lo < len(r.Energies); lo += batch {
		part := r.Range(lo, min(lo+batch, len(r.Energies)))
		sum := matrix.New(part.Plus.Rows, op.Dim())
		if err := op.Apply(ctx, part.Plus, sum, matrix.Dense{}); err != nil {
			return err
		}
		var diff matrix.Dense
		if !op.TDA() {
			diff = matrix.New(sum.Rows, sum.Cols)
			if err := op.Apply(ctx, part.Minus, matrix.Dense{}, diff); err != nil {
				return err
			}
		}
		part.subtract(sum, diff)
	}
	return nil
}

// subtract turns (A+B)(x+y) and (A−B)(x−y) into the residuals of x and of y, and
// records their norms. If B = 0, diff has no rows.
func (r Roots) subtract(sum, diff matrix.Dense) {
	par.For(len(r.Energies), func(_, k int) {
		omega, x := r.Energies[k], sum.Row(k)
		linalg.Axpy(-omega, r.Minus.Row(k), x)
		var y []float64
		if diff.Rows > 0 {
			y = diff.Row(k)
			linalg.Axpy(-omega, r.Plus.Row(k), y)
			halve(x, y)
		}
		r.Residuals[k] = math.Sqrt(linalg.Dot(x, x) + linalg.Dot(y, y))
	})
}

// halve turns x+y and x−y into x and y.
func halve(plus, minus []float64) {
	for i, p := range plus {
		plus[i], minus[i] = (p+minus[i])/2, (p-minus[i])/2
	}
}

// Whole returns how many of the ascending energies to take in order to have
// count of them, or all there are, without a cut between two that differ by at
// most degeneracy.
func Whole(energies []float64, count int, degeneracy float64) int {
	count = min(count, len(energies))
	for count > 0 && count < len(energies) && energies[count]-energies[count-1] <= degeneracy {
		count++
	}
	return count
}

// Unstable is the error for a problem whose roots are not all real and positive.
// Each field that is set names a matrix that is proven not to be positive
// definite. It is of class fault.ErrNumerical.
type Unstable struct {
	Sum, Diff bool // A+B and A−B
	TDA       bool // A, where B = 0
}

func (u *Unstable) Error() string {
	var names []string
	if u.TDA {
		names = append(names, "A")
	}
	if u.Diff {
		names = append(names, "A − B")
	}
	if u.Sum {
		names = append(names, "A + B")
	}
	if len(names) == 1 {
		return names[0] + " is not positive definite"
	}
	return strings.Join(names, " and ") + " are not positive definite"
}

func (u *Unstable) Unwrap() error { return fault.ErrNumerical }
