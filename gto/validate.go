package gto

import (
	"fmt"
	"math"
	"slices"

	"gridbse/internal/fault"
	"gridbse/internal/input/elements"
	"gridbse/internal/input/formats"
)

const (
	maxExtent = 2000 // bohr, along each axis
	// minDistance, in bohr, is a fourteenth of the shortest bond.
	minDistance = 0.1
)

// Validate returns an error unless the atoms are distinct and within the stated limits, and the
// electrons fit the multiplicity. An odd number of electrons needs a declared multiplicity.
func (m Molecule) Validate() error {
	if len(m.Atoms) == 0 {
		return fault.Input("the molecule has no atoms; give at least one")
	}
	if len(m.Atoms) > formats.MaxAtoms {
		return formats.TooManyAtoms()
	}
	for i, a := range m.Atoms {
		if !elements.Exists(int(a.Element)) {
			return fault.Input("atom %d has atomic number %d; use 1 to %d", i+1, int(a.Element), elements.Last)
		}
		if sum := a.Position[0] + a.Position[1] + a.Position[2]; math.IsNaN(sum) || math.IsInf(sum, 0) {
			return fault.Input("atom %d has a coordinate that is not finite; correct it", i+1)
		}
		for j, b := range m.Atoms[:i] {
			var squared, extent float64
			for axis := range 3 {
				d := math.Abs(a.Position[axis] - b.Position[axis])
				squared, extent = squared+d*d, max(extent, d)
			}
			if squared < minDistance*minDistance {
				return fault.Input("atoms %d and %d coincide (%.3g Å apart); remove or move one", j+1, i+1, math.Sqrt(squared)*AngstromPerBohr)
			}
			if extent > maxExtent {
				return fault.Input("atoms %d and %d are %.4g bohr apart, past the limit of %d bohr on a molecule's extent; check the coordinates and their units", j+1, i+1, extent, maxExtent)
			}
		}
	}
	return m.validateElectrons()
}

func (m Molecule) validateElectrons() error {
	protons := m.Electrons() + m.Charge
	switch n := m.Electrons(); {
	case !slices.ContainsFunc(m.Atoms, func(a Atom) bool { return !a.Ghost }):
		return fault.Input("every atom is a ghost, which has neither nucleus nor electrons; give at least one real atom")
	case m.Charge >= protons:
		return fault.Input("a charge of %d leaves no electrons; check --charge", m.Charge)
	case m.Charge < -protons-2*len(m.Atoms):
		return fault.Input("a charge of %d is more than %d protons can bind; check --charge", m.Charge, protons)
	case m.Multiplicity < 0:
		return fault.Input("there is no multiplicity %d; give --multiplicity 1 for a singlet, 2 for a doublet, and so on", m.Multiplicity)
	case m.Multiplicity == 0 && n%2 != 0:
		return fault.Input("%s at charge %d cannot all be paired; give an ion's charge with --charge, or a radical's spin with --multiplicity 2", spellElectrons(n), m.Charge)
	case m.Unpaired() > n:
		return fault.Input("multiplicity %d takes %d unpaired electrons, and the molecule has %s; check --multiplicity and --charge", m.Multiplicity, m.Unpaired(), spellElectrons(n))
	case !m.spinFits():
		return fault.Input("multiplicity %d is impossible with %s (charge %d); give --multiplicity %d, or correct --charge", m.Multiplicity, spellElectrons(n), m.Charge, m.nearestMultiplicity())
	}
	return nil
}

// spinFits reports whether the electrons that are not unpaired can form pairs.
func (m Molecule) spinFits() bool { return (m.Electrons()-m.Unpaired())%2 == 0 }

func (m Molecule) nearestMultiplicity() int { return max(m.Multiplicity-1, 1+m.Electrons()%2) }

func spellElectrons(n int) string {
	if n == 1 {
		return "1 electron"
	}
	return fmt.Sprint(n, " electrons")
}
