package gto

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gridbse/internal/fault"
)

// frame is a geometry as its file gives it, before the options apply.
type frame struct {
	atoms    []Atom // positions in the file's unit
	comment  string
	warnings []string
	job      *Job

	unit         Unit  // empty if undeclared
	unitIsFixed  bool  // by the format, so that no option changes it
	charge       int   // 0 if undeclared
	chargeError  error // why the declared charge is unusable, unless an option replaces it
	chargeDoubt  string
	unitError    error
	unitDoubt    string // like chargeDoubt, a warning that the option settles
	multiplicity int    // 0 if undeclared
	spinError    error
}

func (f *frame) geometry(name string, options ReadOptions) (*Geometry, error) {
	g := &Geometry{Molecule: Molecule{Atoms: f.atoms, Charge: f.charge}, Comment: f.comment, Warnings: f.warnings, Job: f.job}
	if options.Charge != nil {
		g.Molecule.Charge = *options.Charge
	} else if f.chargeError != nil {
		return nil, f.chargeError
	} else {
		g.warn(f.chargeDoubt)
	}
	if err := f.chooseMultiplicity(g, name, options.Multiplicity); err != nil {
		return nil, err
	}
	unit, err := f.chooseUnit(g, name, options.Units)
	if err != nil {
		return nil, err
	}
	for i := range f.atoms {
		for axis := range 3 {
			if unit == Angstrom {
				f.atoms[i].Position[axis] /= AngstromPerBohr
			}
		}
	}
	if err := g.Molecule.Validate(); err != nil {
		return nil, fault.Input("%s: %w", name, err)
	}
	if doubt := f.doubtDistances(unit, options.Units != ""); doubt != "" {
		g.warn(name + ": " + doubt)
	} else if options.Units == "" {
		g.warn(f.unitDoubt)
	}
	return g, nil
}

// chooseMultiplicity drops a declared spin that --charge has made impossible: the anion of a radical is a closed shell.
func (f *frame) chooseMultiplicity(g *Geometry, name string, option int) error {
	m := &g.Molecule
	if m.Multiplicity = cmp.Or(option, f.multiplicity); option == 0 && f.spinError != nil {
		return f.spinError
	}
	if option == 0 && f.multiplicity > 0 && !m.spinFits() && (m.Charge-f.charge)%2 != 0 {
		cause := fmt.Sprintf("%s declares multiplicity %d, which is impossible with the %s at --charge %d", name, f.multiplicity, spellElectrons(m.Electrons()), m.Charge)
		if m.Multiplicity = 0; !m.spinFits() {
			return fault.Input("%s; give the ion's own with --multiplicity, such as 2", cause)
		}
		g.warn(cause + "; it is computed as a singlet, unless --multiplicity says otherwise")
	}
	if m.Multiplicity == 1 && m.spinFits() {
		m.Multiplicity = 0 // one molecule, whether its file says "singlet" or nothing
	}
	return nil
}

func (g *Geometry) warn(warning string) {
	if warning != "" {
		g.Warnings = append(g.Warnings, warning)
	}
}

func (f *frame) chooseUnit(g *Geometry, name string, option Unit) (Unit, error) {
	switch {
	case option == "":
		return cmp.Or(f.unit, Angstrom), f.unitError
	case f.unit == "" || f.unit == option:
	case f.unitIsFixed:
		g.warn(fmt.Sprintf("%s: this format is always in %s, so --units %s is ignored", name, f.unit, option))
		return f.unit, nil
	default:
		g.warn(fmt.Sprintf("%s declares %s, but is read in %s as --units says", name, f.unit, option))
	}
	return option, nil
}

// A distance over the sum of the two covalent radii is within these bounds for
// the shortest bond of a molecule, and outside them after a mix-up of units.
const (
	shortestBond = 0.67
	longestBond  = 1.35
)

// doubtDistances returns a warning if the closest pair of atoms is no plausible bond.
func (f *frame) doubtDistances(unit Unit, unitIsChosen bool) string {
	ratio, first, second := math.Inf(1), 0, 0
	for i, a := range f.atoms {
		for j, b := range f.atoms[:i] {
			r := distance(a.Position, b.Position) * AngstromPerBohr / (a.Element.radius() + b.Element.radius())
			if r < ratio && (r < shortestBond || !a.Element.isNobleGas() && !b.Element.isNobleGas()) {
				ratio, first, second = r, j, i
			}
		}
	}
	if math.IsInf(ratio, 1) {
		return ""
	}
	a, b := f.atoms[first], f.atoms[second]
	pair := fmt.Sprintf("atoms %d (%v) and %d (%v) are %.3g Å apart", first+1, a.Element, second+1, b.Element, distance(a.Position, b.Position)*AngstromPerBohr)
	switch {
	case ratio < shortestBond && f.unitIsFixed:
		return fmt.Sprintf("%s, far closer than a bond; check their symbols, and that the coordinates are in %s", pair, unit)
	case ratio < shortestBond:
		return fmt.Sprintf("%s, far closer than a bond; check their symbols, and that --units %s is right", pair, unit)
	case ratio > longestBond && f.unit == "" && !unitIsChosen:
		return "no atoms are within bonding distance (" + pair + "); if the file is in bohr, give --units bohr, else --units angstrom silences this"
	}
	return ""
}

// covalentRadii holds hydrogen to krypton in ångström, after Cordero et al., Dalton Trans. 2008, 2832.
var covalentRadii = [...]float64{
	0.31, 0.28,
	1.28, 0.96, 0.84, 0.76, 0.71, 0.66, 0.57, 0.58,
	1.66, 1.41, 1.21, 1.11, 1.07, 1.05, 1.02, 1.06,
	2.03, 1.76, 1.70, 1.60, 1.53, 1.39, 1.39, 1.32, 1.26, 1.24, 1.32, 1.22, 1.22, 1.20, 1.19, 1.20, 1.20, 1.16,
}

// radius returns the covalent radius in ångström, and a typical one past krypton.
func (e Element) radius() float64 {
	if int(e) > len(covalentRadii) {
		return 1.5
	}
	return covalentRadii[e-1]
}

func (e Element) isNobleGas() bool { return slices.Contains(nobleGases[:], e) }
