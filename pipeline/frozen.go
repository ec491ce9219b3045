package pipeline

import (
	"fmt"
	"slices"

	"gridbse/gto"
	"gridbse/internal/fault"
	"gridbse/internal/input/elements"
	"gridbse/internal/physics/frozen"
)

// planFrozen sets the count that --frozen core stands for, as far as the elements tell it, and checks any count.
func (j *job) planFrozen() error {
	o := &j.options
	if o.FrozenCore {
		j.recordedCore = o.Frozen > 0 && o.Frozen == nobleGasOrbitals(j.mol) && j.basis.Basis.Potentials == nil
		if !j.recordedCore {
			o.Frozen = j.coreOrbitals()
		}
	}
	if occupied := j.mol.Occupied(); o.Frozen > slices.Min(occupied) && len(occupied) > 1 {
		return fault.Input("--frozen %d is more than the %d β electrons; freeze at most that many", o.Frozen, occupied[1])
	}
	return nil
}

// coreOrbitals leaves at least one orbital to excite from, as in Li⁺.
func (j *job) coreOrbitals() int {
	if n := j.mol.CoreOrbitals(); n < j.mol.Occupied()[0] {
		return n
	}
	return 0
}

// nobleGasOrbitals counts, for each atom, the orbitals of the noble gas before it.
// Results of the first release hold this count for --frozen core.
func nobleGasOrbitals(mol gto.Molecule) int {
	n := 0
	for _, a := range mol.Atoms {
		n += elements.GasBefore(int(a.Element)) / 2
	}
	return n
}

// settleFrozen looks at the orbitals that are about to be frozen. With --frozen core it
// keeps a valence orbital among them active; a count that was given stays, with a warning.
func (r *run) settleFrozen() (err error) {
	o := &r.options
	if o.Frozen == 0 {
		return nil
	}
	ground := frozen.Ground{Molecule: r.mol, Basis: r.basis.Basis, Overlap: r.oneElectron.Overlap, Reference: r.result.HF.channels()}
	var warnings []string
	if o.FrozenCore && !r.recordedCore {
		o.Frozen, warnings, err = ground.Core()
		r.result.Settings.Frozen = o.Frozen
	} else {
		warnings, err = ground.Check(o.Frozen)
	}
	if r.recordedCore && o.Frozen > r.coreOrbitals() {
		r.warn(fmt.Sprintf("the recorded count of %d frozen orbitals takes in a metal's outer s and p shell, which can move roots by half an eV; give --frozen core to freeze %d", o.Frozen, r.coreOrbitals()))
	}
	r.warn(warnings...)
	return err
}
