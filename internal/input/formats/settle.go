package formats

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gridbse/internal/fault"
	"gridbse/internal/input/elements"
)

// Settle turns the positions into bohr, and runs the checks that need true distances.
// The option, unless it is empty, replaces the unit that the file declares.
func (f *Frame) Settle(option Unit) error {
	unit, err := f.chooseUnit(option)
	if err != nil {
		return err
	}
	f.Atoms = slices.Clone(f.Atoms) // the jobs of one file may share them
	toAngstrom, perBohr := 1.0, AngstromPerBohr
	if unit == Bohr {
		toAngstrom, perBohr = AngstromPerBohr, 1
	}
	s := newStructure(f.Atoms, toAngstrom)
	if err := cmp.Or(s.checkProteinNames(), f.checkRivals(s, toAngstrom), f.checkHydrogens(s), f.checkDistances(s, unit, option)); err != nil {
		return takenFor(f.format, err)
	}
	for i := range f.Atoms {
		for axis := range 3 {
			f.Atoms[i].Position[axis] /= perBohr
		}
	}
	return nil
}

func (f *Frame) chooseUnit(option Unit) (Unit, error) {
	switch {
	case option == "":
		return cmp.Or(f.Unit.Value, Angstrom), f.Unit.Err
	case !f.Unit.Known || f.Unit.Value == option:
	case f.unitIsFixed:
		f.Warnings = append(f.Warnings, fmt.Sprintf("%s: this format is always in %s, so --units %s is ignored", f.file, f.Unit.Value, option))
		return f.Unit.Value, nil
	default:
		f.Warnings = append(f.Warnings, fmt.Sprintf("%s declares %s, but is read in %s as --units says", f.file, f.Unit.Value, option))
	}
	return option, nil
}

// A distance over the sum of the two covalent radii is within these bounds for
// the shortest bond of a molecule, and outside them after a mix-up of units.
const (
	shortestBond = 0.67
	longestBond  = 1.35
	// The radii are those of single bonds, and d and f shells make shorter ones: the
	// ratio is 0.65 in uranyl, 0.60 in Cr₂ and 0.58 in V₂.
	shortestBondToMetal  = 0.62
	shortestBondOfMetals = 0.55
)

// bondLength returns the length of a single bond in ångström.
func bondLength(a, b int) float64 { return elements.CovalentRadius(a) + elements.CovalentRadius(b) }

func shortestRatio(a, b int) float64 {
	switch first, second := elements.IsTransitionMetal(a), elements.IsTransitionMetal(b); {
	case first && second:
		return shortestBondOfMetals
	case first || second:
		return shortestBondToMetal
	}
	return shortestBond
}

// closestPair returns the pair that is furthest inside a bond's length. Noble gases count only when they are too close.
func (s structure) closestPair() (first, second site, ratio float64, tooClose bool) {
	ratio = math.Inf(1)
	for i, a := range s {
		for _, b := range s[:i] {
			r := stretch(a, b)
			if r >= ratio && r >= shortestBond {
				continue
			}
			short := r < shortestRatio(a.Element, b.Element)
			if short && (!tooClose || r < ratio) || !tooClose && r < ratio && !elements.IsNobleGas(a.Element) && !elements.IsNobleGas(b.Element) {
				first, second, ratio, tooClose = b, a, r, short
			}
		}
	}
	return first, second, ratio, tooClose
}

// checkDistances warns if the closest pair of atoms is no plausible bond.
func (f *Frame) checkDistances(s structure, unit, option Unit) error {
	a, b, ratio, tooClose := s.closestPair()
	pair := fmt.Sprintf("atoms %d (%s) and %d (%s) are %.3g Å apart", a.number, a.symbol(), b.number, b.symbol(), distance(a.Position, b.Position))
	mayBeBohr := option == "" && (!f.Unit.Known || f.mentionsBohr && unit == Angstrom)
	unbound := ratio > longestBond && !math.IsInf(ratio, 1) && mayBeBohr
	var doubt string
	switch {
	case f.Result != nil: // its own run has said all this
	case tooClose && f.unitIsFixed:
		doubt = fmt.Sprintf("%s: %s, far closer than a bond; check their symbols, and that the coordinates are in %s", f.file, pair, unit)
	case tooClose:
		doubt = fmt.Sprintf("%s: %s, far closer than a bond; check their symbols, and that --units %s is right", f.file, pair, unit)
	case unbound && f.unitIsElsewhere:
		return fault.Input("%s: no atoms are within bonding distance (%s), and the part of the job that holds the unit is missing; give --units bohr or --units angstrom", f.file, pair)
	case unbound:
		doubt = f.file + ": no atoms are within bonding distance (" + pair + "); if the file is in bohr, give --units bohr, else --units angstrom silences this"
	case option == "":
		doubt = f.Unit.Doubt
	}
	if doubt != "" {
		f.Warnings = append(f.Warnings, doubt)
	}
	return nil
}
