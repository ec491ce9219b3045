package pipeline

import (
	"cmp"

	"gridbse/bse"
	"gridbse/internal/fault"
	"gridbse/internal/physics/units"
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
	switch t := o.CholeskyTolerance; {
	case o.Accuracy.tolerance() == 0:
		return o, fault.Input("--accuracy %q is unknown; choose one of fast, default, tight", o.Accuracy)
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
		return Options{
			Basis: o.Basis, Cartesian: o.Cartesian, Spherical: o.Spherical, Uncontract: o.Uncontract, Shells: o.Shells,
			Accuracy: o.Accuracy, Grid: o.Grid, CholeskyTolerance: o.CholeskyTolerance, GroundStateOnly: true,
			Checkpoint: o.Checkpoint, MaxMemory: o.MaxMemory, Progress: o.Progress,
		}, nil
	}
	return o.resolvedForStates()
}

func (o Options) resolvedForStates() (Options, error) {
	if err := cmp.Or(o.forBSE().Validate(), o.checkResponse()); err != nil {
		return o, err
	}
	o.Model = cmp.Or(o.Model, bse.SpinFree)
	if o.Model != bse.SpinFree {
		o.Spin = cmp.Or(o.Spin, bse.Singlet)
	}
	o.Screening = cmp.Or(o.Screening, bse.ScreeningHF)
	o.States = cmp.Or(o.States, 10)
	switch o.Solver = cmp.Or(o.Solver, bse.Refined); o.Solver {
	case bse.Reduced:
		o.Eps, o.M0, o.WBar = cmp.Or(o.Eps, 0.1), cmp.Or(o.M0, 30), cmp.Or(o.WBar, bse.WBarKeep)
	case bse.Dense:
		o.Eps, o.M0, o.WBar = 0, 0, ""
	}
	return o, nil
}

func (o Options) forBSE() bse.Options {
	b := bse.Options{
		Model: o.Model, Spin: o.Spin, TDA: o.TDA, Screening: o.Screening, Frozen: o.Frozen,
		States: o.States, Solver: o.Solver, Eps: o.Eps, M0: o.M0, WBar: o.WBar,
		Tolerance: o.Accuracy.tolerance(),
	}
	if o.Window != nil {
		b.Window = &bse.Window{Low: o.Window.LowEV / units.EVPerHartree, High: o.Window.HighEV / units.EVPerHartree}
	}
	return b
}

// tolerance is the Cholesky tolerance, from which every stage derives its own. It is 0 for an unknown accuracy.
func (a Accuracy) tolerance() float64 {
	return map[Accuracy]float64{Fast: 1e-4, Default: 1e-6, Tight: 1e-9}[a]
}

func (o Options) choleskyTolerance() float64 {
	return cmp.Or(o.CholeskyTolerance, o.Accuracy.tolerance())
}

// gridTolerance follows a tighter Cholesky tolerance, but not a looser one.
func (o Options) gridTolerance() float64 { return min(o.choleskyTolerance(), o.Accuracy.tolerance()) }
