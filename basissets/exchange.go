package basissets

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"gridbse/gto"
	"gridbse/internal/input/textfile"
)

// exchangeFile is the JSON of the Basis Set Exchange.
type exchangeFile struct {
	Role     string
	Elements map[string]struct {
		Shells        []exchangeShell `json:"electron_shells"`
		CoreElectrons *int            `json:"ecp_electrons"`
		Potential     []exchangePart  `json:"ecp_potentials"`
	}
}

type exchangeShell struct {
	Type         string                `json:"function_type"`
	Harmonics    string                `json:"harmonic_type"`
	Momenta      []textfile.JSONNumber `json:"angular_momentum"`
	Exponents    []textfile.JSONNumber
	Coefficients [][]textfile.JSONNumber
}

func (s *set) readExchange(file textfile.File) error {
	var content exchangeFile
	if err := file.Unmarshal(&content); err != nil {
		return err
	}
	if role := content.Role; role != "" && !strings.EqualFold(role, "orbital") {
		s.warnings = append(s.warnings, fmt.Sprintf("%s has the role %s, but is used for the orbitals; check that it is the right file", file.Name, textfile.Quote(role)))
	}
	for _, key := range slices.Sorted(maps.Keys(content.Elements)) {
		element, ok := gto.ParseElement(key)
		if !ok {
			return file.Errorf("unknown element %s; write an atomic number", textfile.Quote(key))
		}
		given, entry := content.Elements[key], s.entry(element)
		if len(given.Potential) > 0 || given.CoreElectrons != nil && *given.CoreElectrons != 0 {
			at := textfile.File{Name: fmt.Sprintf("%s, core potential of %s", file.Name, element.Name())}
			entry.potential, entry.problem = exchangePotential(at, given.CoreElectrons, given.Potential)
		}
		for i, shell := range given.Shells {
			at := textfile.File{Name: fmt.Sprintf("%s, shell %d of %s", file.Name, i+1, element.Name())}
			if err := shell.addTo(entry, at); err != nil {
				return err
			}
			form := strings.ToLower(shell.Type + shell.Harmonics)
			s.cartesian = s.cartesian || strings.Contains(form, "cartesian")
			entry.partlySpherical = entry.partlySpherical || strings.Contains(form, "spherical") && slices.Max(shell.Momenta) >= 2
		}
	}
	return nil
}

func (shell exchangeShell) addTo(entry *entry, at place) error {
	switch n := len(shell.Momenta); {
	case shell.Type != "" && !strings.HasPrefix(strings.ToLower(strings.TrimSpace(shell.Type)), "gto"):
		return at.Errorf("the function type %s is not Gaussian; use a Gaussian basis", textfile.Quote(shell.Type))
	case len(shell.Exponents) > maxPrimitives:
		return tooManyPrimitives(at)
	case n == 0, len(shell.Coefficients) == 0, n > 1 && n != len(shell.Coefficients):
		return at.Errorf("%d angular momenta for %d lists of coefficients; give one for all, or one for each", n, len(shell.Coefficients))
	}
	var ls []int
	for _, l := range shell.Momenta {
		if err := checkMomentum(at, l); err != nil {
			return err
		}
		ls = append(ls, int(l))
	}
	rows := make([][]float64, len(shell.Exponents))
	for p, exponent := range shell.Exponents {
		rows[p] = []float64{float64(exponent)}
		for _, coefficients := range shell.Coefficients {
			if len(coefficients) != len(rows) {
				return at.Errorf("%d coefficients for %d exponents; give one for each", len(coefficients), len(rows))
			}
			rows[p] = append(rows[p], float64(coefficients[p]))
		}
	}
	return entry.add(at, ls, rows)
}

func checkMomentum(at place, l textfile.JSONNumber) error {
	if l < 0 || l >= textfile.JSONNumber(len(shellLetters)) || l != textfile.JSONNumber(int(l)) {
		return at.Errorf("%g is not an angular momentum; write 0 for s, 1 for p and so on", l)
	}
	return nil
}

// exchangePart is a part of a core potential.
type exchangePart struct {
	Type         string                `json:"ecp_type"`
	Momenta      []textfile.JSONNumber `json:"angular_momentum"`
	Powers       []textfile.JSONNumber `json:"r_exponents"`
	Exponents    []textfile.JSONNumber `json:"gaussian_exponents"`
	Coefficients [][]textfile.JSONNumber
}

// exchangePotential joins the scalar parts. The one with the highest angular momentum is the local part.
func exchangePotential(at place, electrons *int, parts []exchangePart) (*potential, error) {
	parts = slices.DeleteFunc(parts, func(part exchangePart) bool { return strings.HasPrefix(strings.ToLower(part.Type), "spinorbit") })
	p := &potential{counted: electrons != nil}
	if p.counted {
		p.Electrons = *electrons
	}
	var highest textfile.JSONNumber
	for _, part := range parts {
		if n := len(part.Powers); len(part.Momenta) != 1 || len(part.Coefficients) != 1 || len(part.Exponents) != n || len(part.Coefficients[0]) != n {
			return nil, at.Errorf("the lists of a part do not match; give one angular momentum, and a power, an exponent and a coefficient for each term")
		}
		if err := checkMomentum(at, part.Momenta[0]); err != nil {
			return nil, err
		}
		highest = max(highest, part.Momenta[0])
	}
	for _, part := range parts {
		var rows [][]float64
		for i, power := range part.Powers {
			rows = append(rows, []float64{float64(power), float64(part.Exponents[i]), float64(part.Coefficients[0][i])})
		}
		l := int(part.Momenta[0])
		if part.Momenta[0] == highest {
			l = localPart
		}
		if err := p.addPart(at, l, rows); err != nil {
			return nil, err
		}
	}
	return p, nil
}
