package formats

import (
	"cmp"
	"regexp"
	"strings"

	"gridbse/internal/input/textfile"
)

// A Psi4 molecule stands in "molecule name { }", or in Python's psi4.geometry(""" """). The rest of the file is Python.
var (
	psi4Syntax  = syntax{comment: regexp.MustCompile(`#.*`)}
	psi4Opening = regexp.MustCompile(`(?i)^(?:molecule\s*(\w*)\s*\{|[\w. =]*\b(?:geometry|from_string)\(\s*r?("""|'''))(.*)`)
	// psi4SplitOpening matches an opening whose brace or quotes stand on the next line.
	psi4SplitOpening = regexp.MustCompile(`(?im)^ *molecule *\w* *\n *\{|\b(?:geometry|from_string)\( *\n *r?(?:"""|''')`)
	// psi4Change matches Python that alters a molecule after its block.
	psi4Change = regexp.MustCompile(`\.(set_molecular_charge|set_multiplicity|set_geometry|set_full_geometry|set_variable|set_nuclear_charge|set_ghost_fragments?|extract_subsets|set_units)\s*\(`)
	psi4Assign = regexp.MustCompile(`^(\w+)\.(\w+)\s*([-+*/]?=.*)`)
	psi4Points = regexp.MustCompile(`(?i)external_potential|\.addCharge\(`)
)

func isPsi4(file textfile.File) bool {
	return anyLine(file, psi4Opening) || strings.ContainsAny(head(file), "{(") && psi4SplitOpening.MatchString(head(file))
}

func readPsi4(lines []textfile.Line) ([]*Frame, error) {
	for i := 1; i < len(lines); i++ {
		if psi4SplitOpening.MatchString(lines[i-1].Text + "\n" + lines[i].Text) {
			lines[i].Text = lines[i-1].Text + lines[i].Text
		}
	}
	var frames []*Frame
	for start := find(lines, 0, matching(psi4Opening)); start < len(lines); {
		opening := lines[start]
		name, body, err := psi4Block(lines[start:])
		if err != nil {
			return nil, err
		}
		end := start + len(body)
		start = find(lines, end, matching(psi4Opening))
		f := &Frame{Comment: name, Unit: known(Angstrom)}
		f.noteUnused(opening, "all outside the molecule block")
		var z zmatrix
		if err := f.readPsi4Rows(&z, body); err != nil {
			return nil, err
		}
		f.readPython(&z, lines[end:start])
		if f.Atoms, err = z.atoms(opening); err != nil {
			return nil, err
		}
		frames = append(frames, f)
	}
	return frames, nil
}

// psi4Block returns the molecule that opens at the first line: its name, and its lines without the marks around them.
func psi4Block(lines []textfile.Line) (name string, body []textfile.Line, err error) {
	m := psi4Opening.FindStringSubmatch(lines[0].Text)
	closing := cmp.Or(m[2], "}")
	for i, line := range lines {
		if i == 0 {
			line.Text = m[3]
		}
		var closed bool
		line.Text, _, closed = strings.Cut(line.Text, closing)
		line.Fields = words(line.Text)
		if body = append(body, line); closed {
			return m[1], body, nil
		}
	}
	return "", nil, lines[0].Errorf("no %s closes this molecule, so atoms may be missing; add it after the last", closing)
}

// readPython takes the first plain number that the lines after a block give each variable that
// it leaves open, as in "water.R = 0.96". It answers any other statement that may change the molecule.
func (f *Frame) readPython(z *zmatrix, lines []textfile.Line) {
	wanted := z.wanted()
	var changed, points textfile.Line
	for _, line := range lines {
		if m := psi4Assign.FindStringSubmatch(line.Text); m != nil && wanted[strings.ToLower(m[2])] {
			_, given := z.variables[strings.ToLower(m[2])]
			if given || f.Comment != "" && m[1] != f.Comment || z.define(line, m[2], strings.TrimLeft(m[3], "= ")) != nil {
				changed = line
			}
		}
		switch change := psi4Change.FindStringSubmatch(line.Text); {
		case change != nil && change[1] == "set_molecular_charge":
			f.Charge.Err = line.Errorf("Python changes the charge here, and gridbse does not run it; give --charge")
		case change != nil && change[1] == "set_multiplicity":
			f.Multiplicity.Err = line.Errorf("Python changes the multiplicity here, and gridbse does not run it; give --multiplicity")
		case change != nil:
			changed = line
		case psi4Points.MatchString(line.Text):
			points = line
		}
	}
	if changed.Number > 0 {
		f.warn(changed, "Python changes the molecule here, and gridbse does not run it; the molecule is computed as it is first given")
	}
	if points.Number > 0 {
		f.warnEnvironment(points)
	}
}
