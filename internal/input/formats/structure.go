package formats

import (
	"math"
	"regexp"
	"slices"
	"strings"

	"gridbse/internal/input/elements"
	"gridbse/internal/input/textfile"
)

// site is a real atom with its position in ångström.
type site struct {
	*Atom
	Element  int
	Position [3]float64
	number   int // from 1, ghosts included
}

func (a site) symbol() string { return elements.Symbol(a.Element) }

// structure is the real atoms of a frame.
type structure []site

func newStructure(atoms []Atom, toAngstrom float64) structure {
	var s structure
	for i, a := range atoms {
		if !a.Ghost {
			s = append(s, site{&atoms[i], a.Element, scaled(toAngstrom, a.Position), i + 1})
		}
	}
	return s
}

// stretch returns the distance of two atoms over the length of their single bond.
func stretch(a, b site) float64 {
	return distance(a.Position, b.Position) / bondLength(a.Element, b.Element)
}

// proteinName matches the names of atoms in proteins and force fields that also spell an
// element: HE1 is a hydrogen at the ε position, CA an α carbon, and HO a hydroxyl's hydrogen.
var proteinName = regexp.MustCompile(`^\d?(?i:c[adefmnos]|n[abdehio]|o[gs]|s[g]|h[efgos]|p[ab])(?:[^A-Za-z]|$)`)

// covalentStretch is the longest stretch of a bond among hydrogen, carbon, nitrogen and
// oxygen. The shortest bonds of the metals that such names spell, as Co–C, are longer.
const covalentStretch = 1.08

// checkProteinNames refuses a two-letter label whose atom sits where only the element of its first letter could.
func (s structure) checkProteinNames() error {
	light := slices.Clone(s)
	for i, a := range s {
		name := strings.TrimLeft(a.label, "0123456789")
		if proteinName.MatchString(a.label) && !strings.HasPrefix(name, a.symbol()) && len(a.symbol()) == 2 {
			light[i].Element, _ = elements.Parse(name[:1])
		}
	}
	for i, a := range light {
		if a.Element == s[i].Element {
			continue
		}
		for j, b := range light {
			if j != i && slices.Contains([]int{6, 7, 8, 16}, b.Element) && stretch(a, b) < covalentStretch {
				return a.line.Errorf("%s spells %s, but is bonded like the %s that has this name in a protein; write element symbols, such as %s or %s",
					textfile.Quote(a.label), elements.Name(s[i].Element), elements.Name(a.Element), a.symbol(), s[i].symbol())
			}
		}
	}
	return nil
}

// rival is another three columns of a table that might be the positions.
type rival struct {
	first     int // counted from 1 in the row
	positions [][3]float64
}

// checkRivals refuses a table whose first three numbers make no molecule, while later ones do.
func (f *Frame) checkRivals(s structure, toAngstrom float64) error {
	if len(f.rivals) == 0 || s.isMolecule() {
		return nil
	}
	for _, r := range f.rivals {
		other := slices.Clone(s)
		for i, a := range other {
			other[i].Position = scaled(toAngstrom, r.positions[a.number-1])
		}
		if other.isMolecule() {
			return s[0].line.Errorf("the first three numbers of these rows make no molecule, but fields %d to %d do; keep only x, y and z, or name the columns with Properties=", r.first, r.first+2)
		}
	}
	return nil
}

// isMolecule reports whether each atom has a neighbour at a bond's length, and none closer.
func (s structure) isMolecule() bool {
	for i, a := range s {
		nearest := math.Inf(1)
		for j, b := range s {
			if j == i {
				continue
			}
			r := stretch(a, b)
			if nearest = min(nearest, r); r < shortestBond && r < shortestRatio(a.Element, b.Element) {
				return false
			}
		}
		if nearest > longestBond {
			return false
		}
	}
	return len(s) > 0
}
