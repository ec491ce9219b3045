package gto

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"gridbse/internal/fault"
)

const makeThreeD = "make a 3D structure with all hydrogens first, for example with obabel -h --gen3d"

// frame refuses a connection table that is only a sketch of a molecule.
func (m *molfile) frame() (*frame, error) {
	f := &frame{unit: Angstrom, unitIsFixed: true}
	if len(m.header) > 0 {
		f.comment = strings.TrimSpace(m.header[0].Text)
	}
	for _, a := range m.atoms {
		f.atoms = append(f.atoms, a.Atom)
		f.charge += a.charge
		if a.radical > 1 {
			f.multiplicity = max(f.multiplicity, 1) + a.radical - 1
		}
	}
	flat, implied := m.flatness(), m.impliedHydrogens()
	switch {
	case flat != "" && implied != "":
		return nil, fault.Input("%s: a flat 2D drawing (%s), and %s; %s", m.atoms[0].line.File, flat, implied, makeThreeD)
	case flat != "":
		return nil, fault.Input("%s: a flat 2D drawing (%s); %s", m.atoms[0].line.File, flat, makeThreeD)
	case implied != "":
		return nil, fault.Input("%s: %s; %s, or give XYZ if none is missing", m.atoms[0].line.File, implied, makeThreeD)
	case len(m.atoms) > 3 && m.isInPlane() && m.dimension() == "":
		f.warnings = append(f.warnings, m.atoms[0].line.Sprintf("all atoms have the same z, and the header does not say 3D; check that this is a geometry and not a drawing"))
	}
	return f, nil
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
		if ratio := length / (a.Element.radius() + b.Element.radius()); bond.kind <= 4 && (ratio < 0.72 || ratio > 1.27) {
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

// impliedHydrogens describes the first atom whose bonds fall short of its valence, or returns "".
func (m *molfile) impliedHydrogens() string {
	if len(m.bonds) == 0 && slices.ContainsFunc(m.atoms, func(a molAtom) bool { return a.Element == 1 }) {
		return "" // coordinates alone, written without bonds
	}
	orders, aromatic := make([]float64, len(m.atoms)), make([]bool, len(m.atoms))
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
	for i, a := range m.atoms {
		bonds := int(math.Ceil(orders[i]))
		if missing := a.fullValence(bonds, aromatic[i]) - bonds; missing > 0 {
			return fmt.Sprintf("hydrogens are only implied (atom %d, %v on line %d, lacks %d)", i+1, a.Element, a.line.Number, missing)
		}
	}
	return ""
}

// fullValence returns the number of bonds that the format fills up with hydrogens.
func (a molAtom) fullValence(bonds int, aromatic bool) int {
	if a.valence != 0 {
		return a.valence
	}
	nonmetals := []Element{5, 6, 7, 8, 9, 14, 15, 16, 17, 32, 33, 34, 35, 52, 53}
	if !slices.Contains(nonmetals, a.Element) {
		return 0
	}
	electrons := int(a.Element-a.Element.gasBefore())%10 - a.charge // %10 drops a filled d shell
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
