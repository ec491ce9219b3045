package formats

import (
	"regexp"
	"strings"

	"gridbse/internal/input/elements"
	"gridbse/internal/input/textfile"
)

var (
	// labelParts splits a label into a mass number, a symbol and a tag, as in 13C, O1, H2a, C_3, N.ar and H@2.014.
	labelParts = regexp.MustCompile(`^(?:\d{0,3})([A-Za-z]+)(?:[\d_.(\[*+@-][\w.()\[\]*=+:@-]*|:\w+)?$`)
	// ghostMarks finds the element in a ghost's label: @O and Gh(O) of Psi4 and Q-Chem,
	// bqO of NWChem, ghost-O and X-O of PySCF, O: of ORCA, O-Bq of Gaussian, and O_ghost.
	ghostMarks = regexp.MustCompile(`(?i)^(?:@(.+)|(?:ghost|gh|bq)\((.+)\)|(?:(?:ghost|bq)[-_:]?|(?:gh|x)[-_:])([a-z].*)|` +
		`(.+?)(?::|[-_.:(]?(?:ghost|bq)\d*\)?|[-_.:(]gh\d*\)?))$`)
	// bareGhost matches a ghost that names no element, or one whose mark is in no known place.
	bareGhost = regexp.MustCompile(`(?i)^gh(?:[^a-z]|$)|ghost|bq|[-_.:(]gh\b`)
	// dummyLabel matches a point that only serves to place other atoms.
	dummyLabel = regexp.MustCompile(`(?i)^(?:xx?|da|du)(?:[\d_]\w*)?$|dummy|[-_.:(]dum?\b`)
)

func isLetter(c byte) bool { return c >= 'A' && c <= 'Z' || c >= 'a' && c <= 'z' }

func isLabel(label string) bool {
	_, ok := parseLabel(label)
	return ok
}

// parseLabel returns the atom, real or ghost, that a label names.
func parseLabel(label string) (Atom, bool) {
	if z, ok := elements.Parse(label); ok {
		return Atom{Element: z}, true
	}
	if textfile.IsNumber(label) {
		z, _ := textfile.Integer(label)
		return Atom{Element: z}, elements.Exists(z)
	}
	var atom Atom
	if m := ghostMarks.FindStringSubmatch(label); m != nil {
		label, atom.Ghost = strings.Join(m[1:], ""), true
	}
	var ok bool
	if atom.Element, ok = elements.Parse(label); ok {
		return atom, true
	}
	m := labelParts.FindStringSubmatch(label)
	if m == nil || bareGhost.MatchString(label) || dummyLabel.MatchString(label) {
		return Atom{}, false
	}
	switch strings.ToUpper(m[1]) {
	case "D", "T", "HW": // isotopes, and the water of force fields
		m[1] = "H"
	case "OW":
		m[1] = "O"
	}
	atom.Element, ok = elements.Parse(m[1])
	return atom, ok
}

func readLabel(line textfile.Line, label string) (Atom, error) {
	atom, ok := parseLabel(label)
	switch {
	case ok:
		return atom.at(line, label), nil
	case bareGhost.MatchString(label):
		return atom, line.Errorf("the ghost atom %s does not say whose basis functions it carries; name an element, as in O-Bq or @O, or remove it", textfile.Quote(label))
	case dummyLabel.MatchString(label):
		return atom, line.Errorf("%s is a dummy atom, or a ghost without an element; remove it, or name an element, as in @O", textfile.Quote(label))
	}
	return atom, line.Errorf("unknown element %s; write a symbol such as O, or an atomic number", textfile.Quote(label))
}

// at records where an atom was read, for the messages of later checks.
func (a Atom) at(line textfile.Line, label string) Atom {
	a.label, a.line = label, textfile.Line{File: line.File, Number: line.Number}
	return a
}
