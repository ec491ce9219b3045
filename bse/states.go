package bse

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"

	"gridbse/internal/arith/linalg"
	"gridbse/internal/fault"
	"gridbse/internal/physics/units"
	"gridbse/internal/solver/response"
	"gridbse/matrix"
)

// A state lists at most maxTransitions pairs: its weightiest, and those above minWeight.
const (
	maxTransitions = 5
	minWeight      = 0.01
)

// newResult returns the result that holds the roots, whose residuals must be known.
func (op *Operator) newResult(roots response.Roots, check Completeness) *Result {
	result := &Result{
		Model: op.opts.Model, Spin: op.opts.Spin, TDA: op.opts.TDA, Screening: op.opts.Screening,
		Solver: op.opts.Solver, Frozen: op.opts.Frozen, Completeness: check,
	}
	for k, omega := range roots.Energies {
		state := op.newState(omega, roots.Plus.Row(k), roots.Minus.Row(k))
		state.Residual = roots.Residuals[k]
		result.States = append(result.States, state)
	}
	return result
}

func (op *Operator) newState(omega float64, plus, minus []float64) State {
	s := State{Energy: omega, X: matrix.New(op.occupied, op.virtual)}
	floats.AddTo(s.X.Data, plus, minus)
	sign := math.Copysign(1, floats.Max(s.X.Data)+floats.Min(s.X.Data))
	floats.Scale(sign/2, s.X.Data)
	if !op.opts.TDA {
		s.Y = matrix.New(op.occupied, op.virtual)
		floats.Scale(sign/2, floats.SubTo(s.Y.Data, plus, minus))
	}
	if op.opts.Spin != Triplet {
		for axis := range s.Dipole {
			s.Dipole[axis] = sign * math.Sqrt2 * linalg.Dot(op.dipole.Row(axis), plus)
		}
		s.Strength = 2.0 / 3 * omega * linalg.Dot(s.Dipole[:], s.Dipole[:])
	}
	weights := floats.MulTo(make([]float64, len(plus)), plus, minus)
	least := min(minWeight, floats.Max(weights))
	for pair, weight := range weights {
		if weight >= least {
			s.Transitions = append(s.Transitions, Transition{
				From: op.opts.Frozen + pair/op.virtual + 1, To: op.opts.Frozen + op.occupied + pair%op.virtual + 1, Weight: weight,
			})
		}
	}
	slices.SortStableFunc(s.Transitions, func(a, b Transition) int { return cmp.Compare(b.Weight, a.Weight) })
	s.Transitions = slices.Clip(s.Transitions[:min(len(s.Transitions), maxTransitions)])
	return s
}

func (r *Result) finite() error {
	for _, s := range r.States {
		if err := fault.Finite("BSE", []float64{s.Energy, s.Strength, s.Residual}, s.X.Data, s.Y.Data); err != nil {
			return err
		}
	}
	return nil
}

// warnings returns what a user should know before trusting the states.
func (op *Operator) warnings(states []State) []string {
	const (
		lowRoot      = 0.004 // hartree; about 0.1 eV
		blurredShare = 0.2   // of a state's weight
	)
	var warnings, resting []string
	if len(states) > 0 && states[0].Energy < lowRoot {
		warnings = append(warnings, fmt.Sprintf("the lowest root is only %.2g eV: the reference is nearly unstable, and the ground state may not be a closed shell", states[0].Energy*units.EVPerHartree))
	}
	for k, s := range states {
		if orbital, share := op.blurredWeight(s); share >= blurredShare {
			resting = append(resting, strconv.Itoa(k+1)+" (orbital "+strconv.Itoa(orbital)+")")
		}
	}
	const listed = 12
	if len(resting) > listed {
		resting = append(resting[:listed], fmt.Sprintf("and %d more", len(resting)-listed))
	}
	if len(resting) > 0 {
		warnings = append(warnings, "these states rest on an orbital with no clear quasiparticle root, so their energies are uncertain, possibly by electronvolts: "+strings.Join(resting, ", "))
	}
	return warnings
}

// blurredWeight returns the weight of the state's pairs that have an orbital with
// no clear quasiparticle root, and the number of the weightiest such orbital.
func (op *Operator) blurredWeight(s State) (orbital int, share float64) {
	if op.blurred == nil {
		return 0, 0
	}
	weights := make([]float64, len(op.blurred))
	for i := range s.X.Rows {
		for a, x := range s.X.Row(i) {
			if op.blurred[i] || op.blurred[op.occupied+a] {
				share += x * x
			}
			for _, p := range [2]int{i, op.occupied + a} {
				if op.blurred[p] {
					weights[p] += x * x
				}
			}
		}
	}
	return op.opts.Frozen + floats.MaxIdx(weights) + 1, share
}
