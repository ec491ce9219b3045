// Package pipeline takes a molecule to its excitation energies in one call. It
// orders the stages, plans their memory and keeps checkpoints. Any number of
// runs may go on at once; each uses the threads that GOMAXPROCS allows.
package pipeline

import (
	"context"
	"errors"
	"runtime"

	"gridbse/gto"
	"gridbse/internal/fault"
)

// The classes of error, for errors.Is. Any other is a fault of the system, or the context's.
var (
	// ErrInput is bad input, or input past a stated limit.
	ErrInput = fault.ErrInput
	// ErrNumerical is a failure to converge, or an unstable reference.
	ErrNumerical = fault.ErrNumerical
)

// Run computes what the options ask for. Once the work has begun the result is
// not nil, even with an error: it holds the stages that finished.
func Run(_ context.Context, mol gto.Molecule, options Options) (*Result, error) {
	j, err := newJob(mol, options)
	if err != nil {
		return nil, err
	}
	return &Result{
		Schema: Schema, Program: Program{module, Version(), runtime.GOMAXPROCS(0)},
		Geometry: newGeometry(mol), Settings: j.settings(), Basis: j.basisInfo(), Warnings: []string{},
	}, errors.New("the stages are not wired in")
}
