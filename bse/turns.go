package bse

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"gridbse/internal/arith/linalg"
	"gridbse/internal/fault"
	"gridbse/internal/physics/units"
	"gridbse/internal/solver/response"
	"gridbse/matrix"
)

// turns is the roots that only turn a linear radical, or an atom, about its axis. In exact
// theory they are zero, and a model can put them a little to either side. So that the
// solvers meet a stable problem, those near zero are lifted in A and B, in a way that moves
// no other root, and put back in the result.
type turns struct {
	amplitudes matrix.Dense  // orthonormal rows: the changes of the determinant
	lifted     response.Soft // the roots that were lifted; none if they are safely positive
}

// turnShare is the part of a state's X that must lie in the amplitudes for it to count as a turn.
const turnShare = 0.5

// liftTurns finds the roots that belong to the amplitudes, and lifts them if they are near zero.
func (op *Operator) liftTurns(ctx context.Context) (err error) {
	if op.turns.amplitudes.Rows == 0 {
		return nil
	}
	lift := func(plus, minus matrix.Dense, sum, diff []float64) response.Operator {
		return op.matrices.Lifted(plus, minus, sum, diff)
	}
	soft, err := response.FindSoft(ctx, op.matrices, lift, op.turns.amplitudes, op.lowestOptions(0))
	if err != nil || len(soft.Sum) == 0 || min(slices.Min(soft.Sum), slices.Min(soft.Diff)) >= lowRoot {
		return err
	}
	shortfall := func(curvatures []float64) (lifts []float64) {
		for _, c := range curvatures {
			lifts = append(lifts, max(lowRoot-c, 0))
		}
		return lifts
	}
	op.turns.lifted = soft
	op.matrices = op.matrices.Lifted(soft.Plus, soft.Minus, shortfall(soft.Sum), shortfall(soft.Diff))
	return fault.Finite("BSE", soft.Sum, soft.Diff)
}

// restoreTurns returns the roots with the lifted ones at their own energies, as far as those are asked for.
func (op *Operator) restoreTurns(roots response.Roots) response.Roots {
	soft := op.turns.lifted
	if len(soft.Sum) == 0 {
		return roots
	}
	var wanted []int
	for k, share := range soft.Shares(roots) {
		if share < turnShare {
			wanted = append(wanted, k)
		}
	}
	own, count := soft.Roots(op.tolerance.degeneracy), len(roots.Energies)
	for k, omega := range own.Energies {
		if w := op.opts.Window; w == nil || w.Low <= omega && omega <= w.High {
			wanted = append(wanted, count+k)
		}
	}
	all := own
	if count > 0 {
		all = response.Roots{
			Energies: slices.Concat(roots.Energies, own.Energies), Residuals: slices.Concat(roots.Residuals, own.Residuals),
			Plus: linalg.Stack(roots.Plus, own.Plus), Minus: linalg.Stack(roots.Minus, own.Minus),
		}
	}
	return all.Pick(wanted).Sorted()
}

// isTurn reports whether a state only turns the determinant.
func (op *Operator) isTurn(s State) bool {
	x, inside := slices.Concat(s.X.Data, s.BetaX.Data), 0.0
	for k := range op.turns.amplitudes.Rows {
		inside += math.Pow(linalg.Dot(op.turns.amplitudes.Row(k), x), 2)
	}
	return inside > turnShare*floats.Dot(x, x)
}

// turnWarning explains state k, counted from 0, which is a turn.
func turnWarning(k int, s State) string {
	value := fmt.Sprintf("its %.2g eV is the model's error", s.Energy*units.EVPerHartree)
	if s.Energy == 0 {
		value = "the model makes it zero, imaginary or negative, and it is given as zero"
	}
	return fmt.Sprintf("state %d only turns the open shell of this linear molecule or atom: it is a partner of the degenerate ground state, so its true energy is zero, which is no instability; %s", k+1, value)
}
