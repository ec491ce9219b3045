package symmetry

import (
	"math"
	"strconv"
)

// named gives the representations their Mulliken symbols (J. Chem. Phys. 23, 1997 (1955)).
func (m landmarks) named(representations []representation) []representation {
	for i, r := range representations {
		name := m.axialSymbol
		if m.polyhedral {
			name = m.polyhedralSymbol
		}
		representations[i].Name = name(r) + m.parity(r)
	}
	return representations
}

// choose returns the first word if the character of an operation is positive, and
// else the second. It returns nothing for an operation that the group lacks.
func (r representation) choose(g int, symmetric, antisymmetric string) string {
	switch {
	case g == none:
		return ""
	case r.characters[g] > 0:
		return symmetric
	}
	return antisymmetric
}

func (m landmarks) axialSymbol(r representation) string {
	switch {
	case m.threeAxes:
		return r.choose(m.principal, r.choose(m.secondary, "A", "B1"), r.choose(m.secondary, "B2", "B3"))
	case r.Dimension == 1:
		return r.choose(m.principal, "A", "B") + r.choose(m.secondary, "1", "2")
	case m.fold <= 4:
		return "E" // there is only one
	}
	// Eₖ has the character 2·cos(2πk/n).
	k := math.Acos(r.characters[m.principal]/2) * float64(m.fold) / (2 * math.Pi)
	return "E" + strconv.Itoa(int(math.Round(k)))
}

func (m landmarks) polyhedralSymbol(r representation) string {
	letter := string(" AETGH"[r.Dimension])
	icosahedral := len(r.characters)%5 == 0
	if r.Dimension == 3 || r.Dimension == 1 && !icosahedral {
		return letter + r.choose(m.principal, "1", "2")
	}
	return letter
}

func (m landmarks) parity(r representation) string {
	if m.inversion != none {
		return r.choose(m.inversion, "g", "u")
	}
	return r.choose(m.horizontal, "'", "''")
}
