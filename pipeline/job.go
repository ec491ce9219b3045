package pipeline

import (
	"fmt"
	"slices"

	"gridbse/basissets"
	"gridbse/grid"
	"gridbse/gto"
	"gridbse/internal/fault"
)

// job is a molecule and options that have passed every check.
type job struct {
	mol     gto.Molecule
	options Options
	basis   *basissets.Result
	grid    *grid.Grid
}

func newJob(mol gto.Molecule, options Options) (*job, error) {
	o, err := options.resolved()
	if err != nil {
		return nil, err
	}
	if err := mol.Validate(); err != nil {
		return nil, err
	}
	if o.FrozenCore {
		o.Frozen = mol.CoreOrbitals()
	}
	j := &job{mol: mol, options: o}
	if j.basis, err = buildBasis(mol, o); err != nil {
		return nil, err
	}
	if j.functions() < j.occupied() {
		return nil, fault.Input("%s gives %d orbitals, too few for %d electrons; check --charge, or take a larger --basis", j.basis.Name, j.functions(), mol.Electrons())
	}
	return j, j.layOutGrid()
}

func (j *job) layOutGrid() (err error) {
	j.grid, err = grid.New(j.mol, j.basis.Basis, grid.Options{Tolerance: j.options.gridTolerance(), Points: j.options.Grid})
	return err
}

func (j *job) occupied() int  { return j.mol.Electrons() / 2 }
func (j *job) functions() int { return j.basis.Basis.Functions() }

func (j *job) gridInfo() Grid { return Grid{Points: j.grid.Points(), KernelRank: j.grid.KernelRank()} }

// warnings returns what is doubtful about the job before any work is done.
func (j *job) warnings() []string {
	warnings := slices.Concat(j.basis.Warnings, j.grid.Warnings())
	if o := j.options; o.CholeskyTolerance > o.Accuracy.tolerance() {
		warnings = append(warnings, fmt.Sprintf("--cholesky-tol %g is looser than the %g of --accuracy %s, whose error bounds therefore do not hold",
			o.CholeskyTolerance, o.Accuracy.tolerance(), o.Accuracy))
	}
	return warnings
}

// settings returns options that repeat the job on a machine that lacks its basis files.
func (j *job) settings() Options {
	o := j.options
	o.Checkpoint, o.MaxMemory, o.Progress = "", 0, nil
	if len(j.basis.Files) > 0 {
		o.Shells, o.Cartesian = elementShells(j.mol, j.basis.Basis), j.basis.Basis.Cartesian
	}
	return o
}

func (j *job) basisInfo() Basis {
	b := j.basis
	return Basis{Name: b.Name, Functions: j.functions(), Cartesian: b.Basis.Cartesian, Citations: b.Citations, Set: b.Basis}
}
