package formats

import (
	"regexp"
	"slices"
	"strings"

	"gridbse/internal/input/textfile"
)

// Turbomole's $coord has rows of x, y, z and a symbol. xtb adds the charge and spin in $eht, in $chrg and $spin, or in $set.
var (
	turbomoleSyntax = syntax{comment: regexp.MustCompile(`#.*`)}
	turbomoleCoord  = regexp.MustCompile(`(?i)^\$coord\b`)
	frozenMark      = regexp.MustCompile(`(?i)^(?:f|[xyz]{1,3})$`)
)

func isTurbomole(file textfile.File) bool { return anyLine(file, turbomoleCoord) }

func readTurbomole(lines []textfile.Line) ([]*Frame, error) {
	if err := checkGroup(lines, "$coord"); err != nil {
		return nil, err
	}
	opening, rows, found := group(lines, "$coord")
	if !found {
		return nil, nil
	}
	f := &Frame{Unit: known(Bohr), chargeIsElsewhere: true}
	for _, word := range opening.Fields[1:] {
		switch word = strings.ToLower(word); {
		case unitNamed(word) != "":
			f.Unit.Value = unitNamed(word)
		case word == "file":
			return nil, opening.Errorf("the atoms are in another file; run that one, with --charge and --multiplicity")
		case word != "natoms" && !textfile.IsPlainInteger(word):
			return nil, opening.Errorf("%s is not read; give Cartesian coordinates in bohr", textfile.Quote(word))
		}
	}
	var z zmatrix
	for _, row := range rows {
		w := row.Fields
		if len(w) != 4 && (len(w) != 5 || !frozenMark.MatchString(w[4])) || countNumbers(w[:3]) != 3 {
			return nil, row.Errorf("%s is not an atom; write x, y, z and then a symbol", textfile.Quote(row.Text))
		}
		if err := z.add(row, []string{w[3], w[0], w[1], w[2]}); err != nil {
			return nil, err
		}
	}
	var err error
	if f.Atoms, err = z.atoms(opening); err != nil {
		return nil, err
	}
	return []*Frame{f}, f.readTurbomoleGroups(lines)
}

func (f *Frame) readTurbomoleGroups(lines []textfile.Line) error {
	_, atoms, _ := group(lines, "$atoms")
	for _, line := range atoms {
		if slices.ContainsFunc(line.Fields, func(w string) bool { return strings.EqualFold(w, "charge") }) {
			return line.Errorf("a changed nuclear charge is not read; write a ghost atom as @o in $coord")
		}
	}
	_, settings, _ := group(lines, "$set") // of xtb before version 6
	for _, line := range settings {
		if word := keyword(line); word == "chrg" || word == "charge" || word == "spin" || word == "uhf" {
			f.readTurbomoleNumber(line, words(strings.ToLower(line.Text)))
		}
	}
	for _, line := range lines {
		w := words(strings.ToLower(line.Text))
		switch keyword(line) {
		case "$eht":
			for pair := range slices.Chunk(w[1:], 2) {
				f.readTurbomoleNumber(line, pair)
			}
		case "$chrg", "$spin":
			f.readTurbomoleNumber(line, w)
		case "$periodic":
			if !slices.Equal(w[1:], []string{"0"}) {
				f.warnPeriodic(line)
			}
		case "$point_charges":
			f.warnEnvironment(line)
		case "$closed", "$alpha", "$open", "$charge":
			f.Charge.Doubt = line.Sprintf("the occupations and the charge of a control file are not read; give --charge, and --multiplicity for an open shell")
		}
	}
	return nil
}

func (f *Frame) readTurbomoleNumber(line textfile.Line, pair []string) {
	n, ok := textfile.Integer(pair[len(pair)-1])
	switch key := strings.TrimPrefix(pair[0], "$"); {
	case ok && len(pair) == 2 && (key == "charge" || key == "chrg"):
		f.Charge.declare(n, line, "charge")
	case ok && len(pair) == 2 && n >= 0 && (key == "unpaired" || key == "spin" || key == "uhf"):
		if n > 0 { // xtb writes 0 for the lowest spin, even that of a radical
			f.Multiplicity.declare(n+1, line, "multiplicity")
		}
	default:
		f.Charge.Err = line.Errorf("%s is not understood; write $eht charge=0 unpaired=0, or give --charge and --multiplicity", textfile.Quote(line.Text))
	}
}
