package formats

import (
	"regexp"
	"slices"
	"strings"

	"gridbse/internal/input/textfile"
)

// A Psi4 molecule stands in "molecule name { }", or in Python's psi4.geometry(""" """). The rest of the file is Python.
var (
	psi4Syntax  = syntax{comment: regexp.MustCompile(`#.*`)}
	psi4Opening = regexp.MustCompile(`(?i)^(?:molecule\s*(\w*)\s*\{|[\w. =]*\bgeometry\(\s*r?("""|'''))(.*)`)
	// psi4Change matches Python that alters a molecule after its block.
	psi4Change = regexp.MustCompile(`\.(set_molecular_charge|set_multiplicity|set_geometry|set_full_geometry|set_variable|set_nuclear_charge|set_ghost_fragments?|extract_subsets|set_units)\s*\(`)
	psi4Assign = regexp.MustCompile(`^\w+\.(\w+)\s*=`)
	psi4Points = regexp.MustCompile(`(?i)external_potential|\.addCharge\(`)

	isPsi4Setting = hasKeyword("symmetry", "no_com", "nocom", "no_reorient", "noreorient")
	isPsi4Unit    = hasKeyword("units", "unit")
)

func isPsi4(file textfile.File) bool { return anyLine(file, psi4Opening) }

func readPsi4(lines []textfile.Line) ([]*Frame, error) {
	var frames []*Frame
	var variables map[string]float64
	for i := 0; i < len(lines); i++ {
		m := psi4Opening.FindStringSubmatch(lines[i].Text)
		if m == nil {
			if len(frames) > 0 {
				frames[len(frames)-1].doubtPython(lines[i], variables)
			}
			continue
		}
		opening, closing := lines[i], "}"
		if m[2] != "" {
			closing = m[2]
		}
		var body []textfile.Line
		for text, closed := m[3], false; ; text = lines[i].Text {
			line := lines[i]
			line.Text, _, closed = strings.Cut(text, closing)
			line.Fields = words(line.Text)
			if body = append(body, line); closed {
				break
			}
			if i++; i == len(lines) {
				return nil, opening.Errorf("no %s closes this molecule, so atoms may be missing; add it after the last", closing)
			}
		}
		f := &Frame{Comment: m[1], Unit: known(Angstrom)}
		f.noteUnused(opening, "all outside the molecule block")
		var err error
		if variables, err = f.readPsi4Molecule(body); err != nil {
			return nil, err
		}
		frames = append(frames, f)
	}
	return frames, nil
}

// doubtPython answers a statement that may change the molecule, since gridbse runs no Python.
func (f *Frame) doubtPython(line textfile.Line, variables map[string]float64) {
	change, assigned := psi4Change.FindStringSubmatch(line.Text), psi4Assign.FindStringSubmatch(line.Text)
	changesVariable := false
	if assigned != nil {
		_, changesVariable = variables[strings.ToLower(assigned[1])]
	}
	switch {
	case change != nil && change[1] == "set_molecular_charge":
		f.Charge.Err = line.Errorf("Python changes the charge here, and gridbse does not run it; give --charge")
	case change != nil && change[1] == "set_multiplicity":
		f.Multiplicity.Err = line.Errorf("Python changes the multiplicity here, and gridbse does not run it; give --multiplicity")
	case change != nil, changesVariable:
		f.warn(line, "Python changes the molecule here, and gridbse does not run it; the molecule is computed as its block gives it")
	case psi4Points.MatchString(line.Text):
		f.warnEnvironment(line)
	}
}

// readPsi4Molecule reads a block and returns its variables. Lines of -- part it into fragments,
// each with its own charge and multiplicity. A first part without atoms gives the whole molecule's;
// else the charges add up, and the spins are parallel.
func (f *Frame) readPsi4Molecule(body []textfile.Line) (variables map[string]float64, err error) {
	var z zmatrix
	total := false
	for n, fragment := range splitJobs(body, hasKeyword("--")) {
		var own Frame
		for _, line := range fragment {
			_, _, isChargeLine := chargeAndSpin(line.Fields)
			switch {
			case isBlank(line), isPsi4Setting(line):
			case isPsi4Unit(line) && len(line.Fields) == 2 && unitNamed(line.Fields[1]) != "":
				f.Unit = known(unitNamed(line.Fields[1]))
			case isChargeLine && own.Charge.Known:
				err = line.Errorf("the charge and multiplicity are given twice; keep one line, or put -- between the fragments")
			case isChargeLine:
				err = own.readChargeAndSpin(line, line.Fields)
			case strings.HasPrefix(keyword(line), "pubchem"), keyword(line) == "efp":
				err = line.Errorf("these atoms are not in the file; give their coordinates")
			default:
				err = z.add(line, line.Fields)
			}
			if err != nil {
				return nil, err
			}
		}
		if own.Charge.Known && !total {
			f.Charge, f.Multiplicity = known(f.Charge.Value+own.Charge.Value), known(max(f.Multiplicity.Value, 1)+own.Multiplicity.Value-1)
			total = n == 0 && len(z.rows) == 0
		}
	}
	f.Atoms, err = z.atoms(body[0])
	return z.variables, err
}

// isBareMolecule reports whether a file is the inside of a Psi4 block, as QCElemental writes
// it, or a Z-matrix. Rows of x, y and z with nothing else of Psi4's are left to XYZ.
func isBareMolecule(file textfile.File) bool {
	if len(file.Text) > headBytes {
		return false
	}
	lines, err := psi4Syntax.statements(file)
	first := find(lines, 0, func(line textfile.Line) bool { return !isBlank(line) })
	if err != nil || first == len(lines) || len(lines[first].Fields) == 1 && textfile.IsNumber(lines[first].Text) {
		return false
	}
	marked := slices.ContainsFunc(lines, func(line textfile.Line) bool {
		return isPsi4Setting(line) || isPsi4Unit(line) || keyword(line) == "--" || len(line.Fields) == 3 && (line.Fields[1] == "1" || isLabel(line.Fields[1]) && isLetter(line.Fields[1][0]))
	})
	if !marked {
		return false
	}
	_, err = readBareMolecule(lines)
	return err == nil
}

func readBareMolecule(lines []textfile.Line) ([]*Frame, error) {
	f := &Frame{}
	_, err := f.readPsi4Molecule(lines)
	return []*Frame{f}, err
}
