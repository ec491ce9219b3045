package formats

import (
	"regexp"
	"strings"

	"gridbse/internal/input/textfile"
)

// zmatrix is the atoms of a job file. Each is placed by x, y and z, or by a distance, an
// angle and a dihedral to earlier ones. Any of these numbers may be a variable.
type zmatrix struct {
	rows      []zrow
	variables map[string]float64 // by name in lower case
	radians   bool
	// suspects are variables that, if no row uses them, were meant as an atom, a charge or a spin.
	suspects []textfile.Line
	used     map[string]bool
}

type zrow struct {
	Atom
	dummy  bool     // it only serves to place others
	values []string // x y z, or up to "i distance j angle k dihedral"
}

var (
	variableName      = regexp.MustCompile(`^[A-Za-z_][\w']*$`)
	namesChargeOrSpin = regexp.MustCompile(`charge|chrg|mult|spin|uhf`)
)

// add takes a line that defines a variable, or else an atom with the usual labels.
func (z *zmatrix) add(line textfile.Line, words []string) error {
	if len(words) == 2 && variableName.MatchString(words[0]) {
		if name := strings.ToLower(words[0]); isLabel(name) && !strings.Contains(line.Text, "=") || namesChargeOrSpin.MatchString(name) {
			z.suspects = append(z.suspects, line)
		}
		return z.define(line, words[0], words[1])
	}
	if dummyLabel.MatchString(words[0]) {
		return z.addRow(zrow{Atom{}.at(line, words[0]), true, words[1:]})
	}
	atom, err := readLabel(line, words[0])
	if err != nil {
		return err
	}
	return z.addRow(zrow{atom, false, words[1:]})
}

func (z *zmatrix) addRow(row zrow) error {
	if len(z.rows) == MaxAtoms {
		return row.line.Errorf("%v", TooManyAtoms())
	}
	z.rows = append(z.rows, row)
	return nil
}

func (z *zmatrix) define(line textfile.Line, name, text string) error {
	value, ok := textfile.Number(text)
	if !ok {
		return line.Errorf("%s is neither an atom nor a variable with a plain number; correct or remove it", textfile.Quote(line.Text))
	}
	if earlier, twice := z.variables[strings.ToLower(name)]; twice && earlier != value {
		return line.Errorf("the variable %s is given as %g and as %g; keep one", textfile.Quote(name), earlier, value)
	}
	z.set(name, value)
	return nil
}

func (z *zmatrix) set(name string, value float64) {
	if z.variables == nil {
		z.variables = map[string]float64{}
	}
	z.variables[strings.ToLower(name)] = value
}

// wanted returns the names of the variables that the rows use, in lower case.
func (z *zmatrix) wanted() map[string]bool {
	names := map[string]bool{}
	for _, row := range z.rows {
		for k, word := range row.values {
			if (len(row.values) == 3 || k%2 == 1) && !textfile.IsNumber(word) {
				names[strings.ToLower(strings.TrimLeft(word, "+-"))] = true
			}
		}
	}
	return names
}
