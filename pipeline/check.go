package pipeline

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"gridbse/internal/fault"
)

// The range of Options.CholeskyTolerance. Below it the grid's own error takes over.
const (
	minTolerance = 1e-11
	maxTolerance = 1e-2
)

// resolved checks the options that do not depend on the molecule, and fills in defaults.
func (o Options) resolved() (Options, error) {
	o.Basis = cmp.Or(o.Basis, "cc-pvdz")
	o.Accuracy = cmp.Or(o.Accuracy, Default)
	if err := oneOf("accuracy", o.Accuracy, Fast, Default, Tight); err != nil {
		return o, err
	}
	switch t := o.CholeskyTolerance; {
	case o.Cartesian && o.Spherical:
		return o, fault.Input("--cartesian and --spherical contradict each other; give one")
	case o.Grid < 0:
		return o, fault.Input("--grid %d is negative; leave it out to follow --accuracy", o.Grid)
	case t != 0 && (!(t >= minTolerance) || t > maxTolerance):
		return o, fault.Input("--cholesky-tol %g is out of range; give %g to %g, or leave it out to follow --accuracy", t, minTolerance, maxTolerance)
	case o.MaxMemory < 0:
		return o, fault.Input("--max-memory is negative; give a size such as 4GiB")
	}
	if o.MaxMemory == 0 {
		o.MaxMemory = AvailableMemory()
	}
	if o.GroundStateOnly {
		return o, nil
	}
	return o.resolvedForStates()
}

func (o Options) resolvedForStates() (Options, error) {
	o.Model = cmp.Or(o.Model, SpinFree)
	o.Screening = cmp.Or(o.Screening, ScreeningHF)
	o.Solver = cmp.Or(o.Solver, Refined)
	o.States = cmp.Or(o.States, 10)
	err := cmp.Or(
		oneOf("model", o.Model, SpinFree, HFBSE, GWBSE, TDHF),
		oneOf("spin", cmp.Or(o.Spin, Singlet), Singlet, Triplet),
		oneOf("screening", o.Screening, ScreeningHF, ScreeningQP),
		oneOf("solver", o.Solver, Refined, Reduced, Dense),
	)
	switch {
	case err != nil:
		return o, err
	case o.Model == SpinFree && o.Spin != "":
		return o, fault.Input("--spin %s does not go with the spin-free model, which is neither singlet nor triplet; add --model gw-bse, hf-bse or tdhf", o.Spin)
	case o.Model != GWBSE && o.Screening == ScreeningQP:
		return o, fault.Input("--screening qp needs quasiparticle energies; add --model gw-bse")
	case o.States < 0:
		return o, fault.Input("--states %d is negative; ask for at least 1", o.States)
	case o.Frozen < 0:
		return o, fault.Input("--frozen %d is negative; give a number of orbitals, or core", o.Frozen)
	}
	if o.Model != SpinFree {
		o.Spin = cmp.Or(o.Spin, Singlet)
	}
	return o, nil
}

func oneOf[T ~string](flag string, value T, allowed ...T) error {
	if slices.Contains(allowed, value) {
		return nil
	}
	return fault.Input("unknown --%s %q; choose from %s", flag, value, strings.ReplaceAll(strings.Trim(fmt.Sprint(allowed), "[]"), " ", ", "))
}

// checkOrbitals refuses a job that has nothing to fill or nothing to excite.
func (o Options) checkOrbitals(occupied, orbitals int, basis string) error {
	switch {
	case orbitals < occupied:
		return fault.Input("%s gives %d orbitals, too few for %d pairs of electrons; check --charge, or take a larger --basis", basis, orbitals, occupied)
	case o.GroundStateOnly:
	case orbitals == occupied:
		return fault.Input("%s leaves no virtual orbital, so there is no excited state; take a larger --basis, or use gridbse hf", basis)
	case o.Frozen >= occupied:
		return fault.Input("--frozen %d leaves none of the %d occupied orbitals to excite; freeze at most %d", o.Frozen, occupied, occupied-1)
	}
	return nil
}

// choleskyTolerance is the setting from which the grid, the kernel and the SCF derive theirs.
func (o Options) choleskyTolerance() float64 {
	return cmp.Or(o.CholeskyTolerance, map[Accuracy]float64{Fast: 1e-4, Default: 1e-6, Tight: 1e-9}[o.Accuracy])
}
