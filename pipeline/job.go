package pipeline

import (
	"gridbse/basissets"
	"gridbse/gto"
)

// job is a molecule and options that have passed every check.
type job struct {
	mol     gto.Molecule
	options Options
	basis   *basissets.Result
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
	if err := o.checkOrbitals(j.occupied(), j.functions(), j.basis.Name); err != nil {
		return nil, err
	}
	return j, nil
}

func (j *job) occupied() int  { return j.mol.Electrons() / 2 }
func (j *job) functions() int { return j.basis.Basis.Functions() }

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
