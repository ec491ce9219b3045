package formats

import (
	"regexp"
	"slices"
	"strings"

	"gridbse/internal/input/textfile"
)

// molfile is a connection table of MDL's MOL format. An SDF is a series of them.
type molfile struct {
	header []textfile.Line
	atoms  []molAtom
	bonds  []molBond
}

type molAtom struct {
	Atom    // position in ångström
	charge  int
	radical int // 0 none, 1 singlet, 2 doublet, 3 triplet
	valence int // 0 the element's own, -1 none
}

type molBond struct {
	ends [2]int // indices of atoms
	kind int    // 1 to 3 the order, 4 aromatic
}

const maxBonds = 10 * MaxAtoms

var countsLine = regexp.MustCompile(`(?i)^[\s"]*\d[\d\s,;]*V[23]000[\s",;]*$`)

func isMolfile(file textfile.File) bool {
	lines := file.Lines()
	for range 8 {
		if line, _ := lines.Next(); countsLine.MatchString(line.Text) {
			return true
		}
	}
	return strings.Contains(file.Text, "\nM  END")
}

func isProperty(line textfile.Line, name string) bool {
	return len(line.Fields) >= 2 && line.Fields[0] == "M" && line.Fields[1] == name
}

func endsRecord(line textfile.Line) bool { return len(line.Fields) > 0 && line.Fields[0] == "$$$$" }

func molfileFrames(file textfile.File) Frames { return records(file, readMolfile) }

func readMolfile(lines *textfile.Cursor) (*Frame, error) {
	start := *lines
	var m molfile
	err := m.read(lines)
	if err != nil {
		*lines = start
	}
	notes := slices.Clone(m.header)
	for line, ok := lines.Next(); ok && !endsRecord(line); line, ok = lines.Next() {
		if item, declares := dataItem(line, *lines); declares && len(notes) < maxHeading {
			notes = append(notes, item)
		}
		if err == nil && countsLine.MatchString(line.Text) {
			err = line.Errorf("a second molecule starts here; end each molecule with a line $$$$")
		}
	}
	if err != nil {
		return nil, err
	}
	f, err := m.frame()
	if err == nil {
		f.readNotes(notes)
	}
	return f, err
}

func (m *molfile) read(lines *textfile.Cursor) error {
	// Editors drop and add the header's empty lines, so the version marks the counts line where there is one.
	var untagged textfile.Cursor
	for range 8 {
		line, _ := lines.Next()
		if countsLine.MatchString(line.Text) && strings.Contains(strings.ToUpper(line.Text), "V3000") {
			return m.readV3000(lines)
		}
		if countsLine.MatchString(line.Text) {
			return m.readV2000(line, lines)
		}
		if m.header = append(m.header, line); len(m.header) == 4 {
			untagged = *lines
		}
	}
	counts := m.header[3]
	*lines, m.header = untagged, m.header[:3]
	return m.readV2000(counts, lines)
}

// integers reads fields three characters wide, of which the first two touch from 100 on.
func integers(line textfile.Line, fields []string, atLeast int) ([]int, error) {
	if len(fields) > 0 && len(fields[0]) > 3 {
		cut := len(fields[0]) - 3
		fields = slices.Concat([]string{fields[0][:cut], fields[0][cut:]}, fields[1:])
	}
	var values []int
	for _, field := range fields {
		n, ok := textfile.Integer(field)
		if !ok {
			break
		}
		values = append(values, n)
	}
	if len(values) < atLeast {
		return nil, malformed(line)
	}
	return values, nil
}

func malformed(line textfile.Line) error {
	if line.Text == "" {
		return line.Errorf("the MOL record ends too early; export the molecule again")
	}
	return line.Errorf("%s does not fit the MOL format or this record's counts; export the molecule again", textfile.Quote(line.Text))
}

func (m *molfile) addAtom(line textfile.Line, label string, coordinates []string, numbers *textfile.Numbers) error {
	if len(m.atoms) == MaxAtoms {
		return line.Errorf("%v", TooManyAtoms())
	}
	if textfile.IsNumber(label) {
		return malformed(line)
	}
	atom, err := readLabel(line, label)
	if err != nil {
		return err
	}
	position, err := numbers.Read(line, coordinates)
	if err != nil {
		return err
	}
	atom.Position = [3]float64(position)
	m.atoms = append(m.atoms, molAtom{Atom: atom})
	return nil
}

func (m *molfile) addBond(line textfile.Line, from, to, kind int) error {
	if min(from, to) < 0 || max(from, to) >= len(m.atoms) || len(m.bonds) == maxBonds {
		return malformed(line)
	}
	m.bonds = append(m.bonds, molBond{[2]int{from, to}, kind})
	return nil
}
