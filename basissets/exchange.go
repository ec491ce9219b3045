package basissets

import (
	"encoding/json"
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
		Shells        []exchangeShell   `json:"electron_shells"`
		CoreElectrons int               `json:"ecp_electrons"`
		Potentials    []json.RawMessage `json:"ecp_potentials"`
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
	spherical := false
	for _, key := range slices.Sorted(maps.Keys(content.Elements)) {
		element, ok := gto.ParseElement(key)
		if !ok {
			return file.Errorf("unknown element %s; write an atomic number", textfile.Quote(key))
		}
		given, entry := content.Elements[key], s.entry(element)
		entry.potential = given.CoreElectrons > 0 || len(given.Potentials) > 0
		for i, shell := range given.Shells {
			at := textfile.File{Name: fmt.Sprintf("%s, shell %d of %s", file.Name, i+1, element.Name())}
			if err := shell.addTo(entry, at); err != nil {
				return err
			}
			form := strings.ToLower(shell.Type + shell.Harmonics)
			s.cartesian = s.cartesian || strings.Contains(form, "cartesian")
			spherical = spherical || strings.Contains(form, "spherical")
		}
	}
	if s.cartesian && spherical {
		s.formDoubt = file.Name + " has Cartesian and spherical shells, and all are made Cartesian; choose with --spherical or --cartesian"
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
		if l < 0 || l >= textfile.JSONNumber(len(shellLetters)) || l != textfile.JSONNumber(int(l)) {
			return at.Errorf("%g is not an angular momentum; write 0 for s, 1 for p and so on", l)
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
