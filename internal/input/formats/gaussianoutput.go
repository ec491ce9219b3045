package formats

import (
	"regexp"
	"strings"

	"gridbse/internal/input/elements"
	"gridbse/internal/input/textfile"
)

var (
	gaussianBanner = regexp.MustCompile(`^(?:Entering Gaussian System|Entering Link 1 =|Gaussian \d\d: |(?:Input|Standard|Z-Matrix) orientation:)`)
	// gaussianCharge matches the whole molecule's line, not that of a fragment or of ONIOM's model system.
	gaussianCharge = regexp.MustCompile(`^Charge = *(-?\d+) Multiplicity = *(\d+)(?: in supermolecule| for low +level calculation on real +system\.?)? *(?:\n|$)`)
	// gaussianStep leaves out the one step, of at most 2, that a frequency job prints.
	gaussianStep = regexp.MustCompile(`^Step number +\d+ out of a maximum of +(?:[3-9]|\d\d)`)
)

// In a table, atomic number -1 is a dummy atom and -2 a cell vector, and atomic type 1000 marks a ghost.
const (
	gaussianDummy      = -1
	gaussianCellVector = -2
	gaussianGhostType  = "1000"
)

func isGaussianOutput(file textfile.File) bool { return anyLine(file, gaussianBanner) }

// lastMatch returns the offset of the last place where a pattern matches that starts with a prefix, or -1.
func lastMatch(text, prefix string, pattern *regexp.Regexp) int {
	for at := len(text); ; {
		if at = strings.LastIndex(text[:at], prefix); at < 0 || pattern.MatchString(text[at:min(at+200, len(text))]) {
			return at
		}
	}
}

func readGaussianOutput(file textfile.File) (*Frame, error) {
	last := func(text string) int {
		return max(strings.LastIndex(text, "Input orientation:"), strings.LastIndex(text, "Standard orientation:"), strings.LastIndex(text, "Z-Matrix orientation:"))
	}
	rows, table, err := lastTable(file, last, 4, func(line textfile.Line) bool { return strings.Contains(line.Text, "-----") })
	if err != nil {
		return nil, err
	}
	f := &Frame{Unit: known(Angstrom), unitIsFixed: true}
	if err := f.readGaussianTable(rows); err != nil {
		return nil, err
	}
	text := file.Text
	at := lastMatch(text[:table], "Charge =", gaussianCharge)
	if at < 0 {
		return nil, lineAt(file, table).Errorf("no charge and multiplicity stand above this geometry; give the whole output")
	}
	if err := f.readChargeAndSpin(lineAt(file, at), gaussianCharge.FindStringSubmatch(text[at:min(at+200, len(text))])[1:]); err != nil {
		return nil, err
	}
	if ghost := max(strings.Index(text[:table], "-Bq"), strings.Index(text[:table], "-bq"), strings.Index(text[:table], "-BQ")); ghost >= 0 && !f.hasGhosts() {
		return nil, unmarkedGhosts(lineAt(file, ghost))
	}
	f.warnOutcome(file, outcome{
		step:      max(lastMatch(text, "Step number", gaussianStep), strings.LastIndex(text, "Optimization stopped")),
		converged: max(strings.LastIndex(text, "Optimization completed"), strings.LastIndex(text, "Stationary point found")),
		scan:      max(strings.LastIndex(text, "on scan point"), strings.LastIndex(text, "Scan the potential surface"), strings.LastIndex(text, "IRC-IRC-IRC")),
		ended:     strings.LastIndex(text, "Normal termination"),
		table:     table,
	})
	return f, nil
}

// readGaussianTable reads rows of a centre's number, its atomic number, its type (since Gaussian 98), and x, y and z.
func (f *Frame) readGaussianTable(rows []textfile.Line) error {
	var numbers textfile.Numbers
	periodic := false
	for _, row := range rows {
		if len(row.Fields) != 5 && len(row.Fields) != 6 {
			return badTableRow(row)
		}
		switch z, _ := textfile.Integer(row.Fields[1]); {
		case z == gaussianDummy, z == gaussianCellVector && periodic:
		case z == gaussianCellVector:
			periodic = true
			f.warnPeriodic(row)
		case !elements.Exists(z):
			return badTableRow(row)
		default:
			if err := f.addTableRow(row, Atom{Element: z, Ghost: row.Fields[2] == gaussianGhostType}, &numbers); err != nil {
				return err
			}
		}
	}
	return nil
}
