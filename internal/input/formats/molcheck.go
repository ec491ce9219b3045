package formats

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"gridbse/internal/fault"
	"gridbse/internal/input/elements"
)

const makeThreeD = "make a 3D structure with all hydrogens first, for example with obabel -h --gen3d"

// frame refuses a connection table that is only a sketch of a molecule.
func (m *molfile) frame() (*Frame, error) {
	f := &Frame{Unit: known(Angstrom), unitIsFixed: true}
	if len(m.header) > 0 {
		f.Comment = strings.TrimSpace(m.header[0].Text)
	}
	for _, a := range m.atoms {
		f.Atoms = append(f.Atoms, a.Atom)
		f.Charge.Value += a.charge
	}
	f.Charge.Known, f.Multiplicity = f.Charge.Value != 0, m.multiplicity()
	flat, implied := m.flatness(), m.impliedHydrogens()
	switch {
	case flat != "" && implied != "":
		return nil, fault.Input("%s: a flat 2D drawing (%s), and %s; %s", m.atoms[0].line.File, flat, implied, makeThreeD)
	case flat != "":
		return nil, fault.Input("%s: a flat 2D drawing (%s); %s", m.atoms[0].line.File, flat, makeThreeD)
	case implied != "":
		return nil, fault.Input("%s: %s; %s, or give XYZ if none is missing", m.atoms[0].line.File, implied, makeThreeD)
	case len(m.atoms) > 3 && m.isInPlane() && m.dimension() == "":
		f.Warnings = append(f.Warnings, m.atoms[0].line.Sprintf("all atoms have the same z, and the header does not say 3D; check that this is a geometry and not a drawing"))
	}
	return f, nil
}

// multiplicity sets all unpaired electrons parallel, as the format does not say how radicals couple.
func (m *molfile) multiplicity() (spin Declared[int]) {
	orders, _ := m.bondOrders()
	for i, a := range m.atoms {
		usual := a
		usual.valence = 0
		switch {
		case a.radical > 1 && spin.Known:
			spin.Value += a.radical - 1
			spin.Doubt = a.line.Sprintf("several atoms are radicals, and their spins are taken as parallel (multiplicity %d); give --multiplicity to confirm or change that", spin.Value)
		case a.radical > 1:
			spin.Value, spin.Known = a.radical, true
		case a.radical == 0 && a.valence != 0 && usual.fullValence(int(orders[i]), false) > int(math.Ceil(orders[i])):
			spin.Doubt = a.line.Sprintf("atom %d (%s) has a free valence, and the file does not give its spin; give --multiplicity", i+1, a.symbol())
		}
	}
	return spin
}

var dimensionCode = regexp.MustCompile(`(?:\d{10}|\s)([23]D)`)

// dimension returns "2D" or "3D" from the header's second line, or "".
func (m *molfile) dimension() string {
	if n := len(m.header); n >= 2 {
		if code := dimensionCode.FindStringSubmatch(m.header[n-2].Text); code != nil {
			return code[1]
		}
	}
	return ""
}

func (m *molfile) isInPlane() bool {
	return len(m.atoms) > 1 && !slices.ContainsFunc(m.atoms, func(a molAtom) bool { return a.Position[2] != m.atoms[0].Position[2] })
}

// flatness returns the reason why the atoms are a drawing and not a planar molecule, or "".
func (m *molfile) flatness() string {
	if !m.isInPlane() {
		return ""
	}
	if m.dimension() == "2D" {
		return "the header says so"
	}
	neighbours := make([]int, len(m.atoms))
	for _, bond := range m.bonds {
		a, b := m.atoms[bond.ends[0]], m.atoms[bond.ends[1]]
		length := distance(a.Position, b.Position)
		// A drawing gives all bonds one length, which cannot suit both hydrogen and heavier atoms.
		if ratio := length / bondLength(a.Element, b.Element); bond.kind <= 4 && (ratio < 0.72 || ratio > 1.27) {
			return fmt.Sprintf("atoms %d and %d have a bond of %.3g Å in the plane", bond.ends[0]+1, bond.ends[1]+1, length)
		}
		for _, i := range bond.ends {
			if neighbours[i]++; neighbours[i] == 4 && m.atoms[i].Element <= 16 {
				return fmt.Sprintf("atom %d has four bonds in the plane", i+1)
			}
		}
	}
	return ""
}

// bondOrders returns the sum over each atom's bonds, and whether one of them is aromatic.
func (m *molfile) bondOrders() (orders []float64, aromatic []bool) {
	orders, aromatic = make([]float64, len(m.atoms)), make([]bool, len(m.atoms))
	for _, bond := range m.bonds {
		for _, i := range bond.ends {
			switch bond.kind {
			case 1, 2, 3:
				orders[i] += float64(bond.kind)
			case 4:
				orders[i], aromatic[i] = orders[i]+1.5, true
			}
		}
	}
	return orders, aromatic
}

// impliedHydrogens describes the first atom whose bonds fall short of its valence, or returns "".
func (m *molfile) impliedHydrogens() string {
	if len(m.bonds) == 0 && slices.ContainsFunc(m.atoms, func(a molAtom) bool { return a.Element == 1 }) {
		return "" // coordinates alone, written without bonds
	}
	orders, aromatic := m.bondOrders()
	for i, a := range m.atoms {
		bonds := int(math.Ceil(orders[i]))
		if missing := a.fullValence(bonds, aromatic[i]) - bonds; missing > 0 {
			return fmt.Sprintf("hydrogens are only implied (atom %d, %s on line %d, lacks %d)", i+1, a.symbol(), a.line.Number, missing)
		}
	}
	return ""
}

// fullValence returns the number of bonds that the format fills up with hydrogens.
func (a molAtom) fullValence(bonds int, aromatic bool) int {
	if a.valence != 0 {
		return a.valence
	}
	nonmetals := []int{5, 6, 7, 8, 9, 14, 15, 16, 17, 32, 33, 34, 35, 52, 53}
	if !slices.Contains(nonmetals, a.Element) {
		return 0
	}
	electrons := (a.Element-elements.GasBefore(a.Element))%10 - a.charge // %10 drops a filled d shell
	valence := min(electrons, 8-electrons)
	for a.Element > 10 && !aromatic && valence >= 0 && valence < bonds && valence < electrons {
		valence += 2
	}
	switch a.radical {
	case 1, 3:
		return valence - 2
	case 2:
		return valence - 1
	}
	return valence
}
