package formats

import (
	"regexp"
	"strings"

	"gridbse/internal/input/textfile"
)

var (
	orcaBanner = regexp.MustCompile(`^(?:\* O +R +C +A \*|CARTESIAN COORDINATES \(A\.U\.\))`)
	orcaCharge = regexp.MustCompile(`^Total Charge +Charge +\.+ +(-?\d+)\s+Multiplicity +Mult +\.+ +(\d+)`)
	// orcaEcho matches the input's own line, for a method that prints no SCF settings.
	orcaEcho = regexp.MustCompile(`(?i)^> *\* *(?:xyz|int|gzmt)\w* +([-+]?\d+) +(\d+)`)
)

func isORCAOutput(file textfile.File) bool { return anyLine(file, orcaBanner) }

// readORCAOutput reads the table in bohr, since only that has the nuclear charges that tell ghosts from atoms.
func readORCAOutput(file textfile.File) (*Frame, error) {
	last := func(text string) int { return strings.LastIndex(text, "CARTESIAN COORDINATES (A.U.)") }
	// A note that starts with * explains the mark on the atoms that have a core potential.
	rows, table, err := lastTable(file, last, 2, func(line textfile.Line) bool {
		return strings.TrimSpace(line.Text) == "" || strings.HasPrefix(strings.TrimSpace(line.Text), "*")
	})
	if err != nil {
		return nil, err
	}
	f := &Frame{Unit: known(Bohr), unitIsFixed: true}
	var numbers textfile.Numbers
	for _, row := range rows { // number, label, nuclear charge, fragment, mass, x, y, z
		if len(row.Fields) != 8 {
			return nil, badTableRow(row)
		}
		if dummyLabel.MatchString(row.Fields[1]) {
			continue
		}
		atom, ok := parseLabel(row.Fields[1])
		text, hasPotential := strings.CutSuffix(row.Fields[2], "*")
		charge, isWhole := textfile.Integer(text)
		if atom.Ghost = charge == 0; !ok || !isWhole || charge != atom.Element && !atom.Ghost && !hasPotential {
			return nil, badTableRow(row)
		}
		if err := f.addTableRow(row, atom, &numbers); err != nil {
			return nil, err
		}
	}
	text := file.Text
	pattern, at := orcaCharge, lastMatch(text, "Total Charge", orcaCharge)
	if at < 0 {
		pattern, at = orcaEcho, lastMatch(text, ">", orcaEcho)
	}
	if at < 0 {
		return nil, lineAt(file, table).Errorf("the output does not give the charge and multiplicity of this geometry; give the whole output")
	}
	f.warnOutcome(file, outcome{
		step:      strings.LastIndex(text, "GEOMETRY OPTIMIZATION CYCLE"),
		converged: strings.LastIndex(text, "THE OPTIMIZATION HAS CONVERGED"),
		scan:      max(strings.LastIndex(text, "RELAXED SURFACE SCAN"), strings.LastIndex(text, "Parameter Scan Calculation"), strings.LastIndex(text, "Intrinsic Reaction Coordinate Calculation")),
		ended:     strings.LastIndex(text, "ORCA TERMINATED NORMALLY"),
		table:     table,
	})
	return f, f.readChargeAndSpin(lineAt(file, at), pattern.FindStringSubmatch(text[at:min(at+200, len(text))])[1:])
}
