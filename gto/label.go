package gto

import (
	"regexp"
	"strings"

	"gridbse/internal/input/textfile"
)

var (
	// labelParts splits a label into a mass number, a symbol and a tag, as in 13C, O1, H2a, C_3 and N.ar.
	labelParts = regexp.MustCompile(`^(?:\d{0,3})([A-Za-z]+)(?:[\d_.(\[*+-][\w.()\[\]*=+:-]*|:\w+)?$`)
	// ghostLabel matches the marks of an atom without a nucleus in Gaussian, Psi4, ORCA and PySCF.
	ghostLabel = regexp.MustCompile(`(?i)^(@|gh\b|ghost|bq|xx?(\d|\b))|-bq|:$`)
)

func isLetter(c byte) bool { return c >= 'A' && c <= 'Z' || c >= 'a' && c <= 'z' }

func isLabel(label string) bool {
	_, ok := parseLabel(label)
	return ok
}

func parseLabel(label string) (Element, bool) {
	if e, ok := ParseElement(label); ok {
		return e, true
	}
	if textfile.IsNumber(label) {
		z, _ := textfile.Integer(label)
		return Element(z), Element(z).exists()
	}
	m := labelParts.FindStringSubmatch(label)
	if m == nil || ghostLabel.MatchString(label) {
		return 0, false
	}
	switch strings.ToUpper(m[1]) {
	case "D", "T", "HW": // isotopes, and the water of force fields
		return 1, true
	case "OW":
		return 8, true
	}
	return ParseElement(m[1])
}

func readLabel(line textfile.Line, label string) (Element, error) {
	e, ok := parseLabel(label)
	switch {
	case ok:
		return e, nil
	case ghostLabel.MatchString(label):
		return 0, line.Errorf("%s is a ghost or dummy atom, which gridbse does not support; remove it", textfile.Quote(label))
	}
	return 0, line.Errorf("unknown element %s; write a symbol such as O, or an atomic number", textfile.Quote(label))
}
