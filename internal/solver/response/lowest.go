package response

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gridbse/internal/arith/linalg"
	"gridbse/internal/arith/par"
	"gridbse/internal/fault"
	"gridbse/matrix"
)

// Options controls Lowest. Only Count must be set.
type Options struct {
	Count      int     // roots wanted
	Tolerance  float64 // on the norm of each residual; 0 means 1e-6
	Degeneracy float64 // roots at most this far apart are never parted
	// Rounding is the error of the operator's product with a vector of length 1.
	Rounding float64
	// Block is the order of the block of the Model. It is raised to what the start needs.
	Block int
	// Start holds, as rows, vectors to start from beside those of the Model.
	Start matrix.Dense
	// MaxIterations limits the iterations; 0 means 300.
	MaxIterations int
	// CountLimit is the largest order of a matrix that the check for missing roots
	// may factor: Dim if B = 0, else twice that. Beyond it the check is a search.
	CountLimit int
	// Progress, if not nil, is called after each iteration with the largest wanted residual.
	Progress func(iteration int, residual float64)
}

// Check is the kind of evidence that no root is missing.
type Check int

const (
	// Diagonalised means that all roots were computed.
	Diagonalised Check = iota
	// Counted means that a Cholesky factorisation proved it.
	Counted
	// Searched means that a random search found no other root. It would overlook
	// one with a probability below 10⁻⁶.
	Searched
)

// Report tells how Lowest reached its result.
type Report struct {
	Check      Check
	Iterations int
	Products   int // vectors given to Apply
	Alarms     int // times that the check found a missing root
}

// floor is the least distance, in hartree, that a preconditioner assumes between
// a level of the Model and a root. It is about the error of the Model's levels.
const floor = 0.03

// leastGap returns the gap that the check needs above the last root. It must be well beyond
// the error of the roots, and σ must lie several roundings of a product from either side.
func (o Options) leastGap() float64 {
	const errors, roundings, eigensolver = 10, 5, 1e-9
	return max(errors*o.Tolerance*o.Tolerance/floor, roundings*o.Rounding/(1-shiftShare), eigensolver)
}

// lowestSolver is the state of Lowest.
type lowestSolver struct {
	Options
	Report
	op     Operator
	model  *Model
	space  *Subspace
	random *rand.Rand
}

// Lowest returns the lowest roots of op, and checks that none is missing among
// them. It adds preconditioned residuals to a Subspace until they are below the
// tolerance, looks for a root that the iteration has passed over, and goes on if
// there is one. The same check finds a matrix that is not positive definite, for
// which the error is an *Unstable. If the subspace could fill the whole space,
// Lowest is Dense.
func Lowest(ctx context.Context, op Operator, opts Options) (Roots, Report, error) {
	opts.Count = min(opts.Count, op.Dim())
	opts.Tolerance = cmp.Or(opts.Tolerance, 1e-6)
	opts.MaxIterations = cmp.Or(opts.MaxIterations, 300)
	opts.Degeneracy = max(opts.Degeneracy, opts.leastGap())
	if IsDense(op.Dim(), opts.Count) {
		roots, err := Dense(ctx, op, opts.Count, opts.Degeneracy)
		return roots, Report{Check: Diagonalised}, err
	}
	d := lowestSolver{Options: opts, op: op, space: NewSubspace(op, Capacity(opts.Count)), random: rand.New(rand.NewPCG(1, 2))}
	roots, err := d.run(ctx)
	return roots, d.Report, err
}

func (d *lowestSolver) run(ctx context.Context) (Roots, error) {
	var err error
	if d.model, err = NewModel(ctx, d.op, max(d.Block, 2*tracked(d.Count))); err != nil {
		return Roots{}, err
	}
	fresh := linalg.Stack(d.model.lowest(tracked(d.Count)), d.Start)
	for {
		roots, wanted, err := d.converge(ctx, fresh)
		if err != nil {
			return Roots{}, err
		}
		if fresh, err = d.missing(ctx, roots, wanted); err != nil {
			return Roots{}, err
		}
		if fresh.Rows == 0 {
			return roots.Range(0, wanted), nil
		}
		d.Alarms++
	}
}

// converge adds the rows of fresh to the subspace and iterates. It returns the
// wanted roots followed by the guard roots.
func (d *lowestSolver) converge(ctx context.Context, fresh matrix.Dense) (roots Roots, wanted int, err error) {
	worst := math.Inf(1)
	for d.Iterations < d.MaxIterations {
		d.Iterations++
		added, err := d.space.Add(ctx, fresh)
		if err != nil {
			return Roots{}, 0, err
		}
		if added == 0 {
			break
		}
		d.Products += added
		ritz, err := d.ritz(ctx)
		if err != nil {
			return Roots{}, 0, err
		}
		wanted = Whole(ritz.Energies, d.Count, d.Degeneracy)
		roots, x, y := d.space.Expand(ritz)
		worst = slices.Max(roots.Residuals[:wanted])
		if d.Progress != nil {
			d.Progress(d.Iterations, worst)
		}
		if fresh = d.corrections(roots, wanted, x, y); fresh.Rows == 0 {
			return roots, wanted, nil
		}
		if d.space.Size()+fresh.Rows > Capacity(wanted) {
			if err := d.space.Collapse(ritz); err != nil {
				return Roots{}, 0, err
			}
		}
	}
	return Roots{}, 0, fault.Numerical("the BSE roots did not converge: the residual is %.1e after %d iterations, and should be %.1e; try --solver dense, other --states or a looser --accuracy",
		worst, d.Iterations, d.Tolerance)
}

// ritz returns the coefficients of the wanted roots and their guards.
func (d *lowestSolver) ritz(ctx context.Context) (Roots, error) {
	for count := tracked(d.Count); ; {
		ritz, err := d.space.Ritz(ctx, count, d.Degeneracy)
		needed := tracked(Whole(ritz.Energies, d.Count, d.Degeneracy))
		if err != nil || needed <= count {
			return ritz, err
		}
		count = needed
	}
}

const (
	// guardSlack times the root of its distance from the wanted roots is the residual at which a guard has converged.
	guardSlack = 0.2
	// worthwhile is the least share of a squared residual, in x or in y, that gets a product.
	worthwhile = 0.1
)

// corrections returns the preconditioned residuals of the roots that have not
// converged. A guard root has converged once its error, about its squared
// residual over a typical gap, is a small part of its distance from the wanted roots.
func (d *lowestSolver) corrections(roots Roots, wanted int, x, y matrix.Dense) matrix.Dense {
	var (
		taken  [][]float64
		shifts []float64
	)
	take := func(residual []float64, shift float64) {
		taken, shifts = append(taken, residual), append(shifts, shift)
	}
	for k, omega := range roots.Energies {
		tolerance := d.Tolerance
		if k >= wanted {
			tolerance = max(tolerance, guardSlack*math.Sqrt(max(omega-roots.Energies[wanted-1]-d.Degeneracy, 0)))
		}
		total := roots.Residuals[k]
		if total <= tolerance {
			continue
		}
		share := linalg.Dot(x.Row(k), x.Row(k)) / (total * total)
		if share > worthwhile {
			take(x.Row(k), omega)
		}
		if 1-share > worthwhile {
			take(y.Row(k), -omega)
		}
	}
	out := matrix.Dense(linalg.Fresh[float64](len(taken), x.Cols))
	par.For(out.Rows, func(_, k int) { copy(out.Row(k), taken[k]) })
	d.model.Apply(out, func(row int, level float64) float64 { return 1 / max(level-shifts[row], floor) })
	return out
}
