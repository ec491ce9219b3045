package gto

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"gridbse/internal/input/textfile"
)

// columns says which field of an atom's line holds what.
type columns struct {
	label    int
	position [3]int
	charge   int // 0 if there is none
	total    int // 0 if lines may end in anything
}

func positionAt(first int) [3]int { return [3]int{first, first + 1, first + 2} }

var propertiesKey = regexp.MustCompile(`(?i)\bproperties\s*=\s*["']*(\w+:[a-z]:[\w:.+-]*)`)

// columns takes the layout from extended XYZ's Properties, from a row of column names, or from the rows themselves.
func (b *xyzBlock) columns() (columns, error) {
	for _, line := range b.heading {
		if m := propertiesKey.FindStringSubmatch(line.Text); m != nil {
			return declaredColumns(line, m[1])
		}
	}
	for _, line := range b.heading {
		if c, ok := namedColumns(line.Fields); ok && len(line.Fields) == len(b.rows[0].Fields) {
			return c, nil
		}
	}
	return inferredColumns(b.rows)
}

func declaredColumns(line textfile.Line, properties string) (columns, error) {
	c := columns{label: -1, position: positionAt(-3)}
	parts := strings.Split(strings.ToLower(properties), ":")
	for ; len(parts) >= 3; parts = parts[3:] {
		width, err := strconv.ParseUint(parts[2], 10, 16)
		if err != nil || width == 0 {
			break
		}
		switch name := parts[0]; {
		case name == "species", c.label < 0 && slices.Contains([]string{"z", "numbers", "element", "symbols"}, name):
			c.label = c.total
		case (name == "pos" || name == "positions") && width == 3:
			c.position = positionAt(c.total)
		case name == "initial_charges", name == "charges", name == "charge":
			c.charge = c.total
		}
		c.total += int(width)
	}
	if len(parts) > 0 || c.label < 0 || c.position[0] < 0 {
		return c, line.Errorf("Properties=%s does not place the symbols and positions; write it like species:S:1:pos:R:3", textfile.Quote(properties))
	}
	return c, nil
}

// namedColumns reads a spreadsheet's row of names, such as "element x y z".
func namedColumns(names []string) (columns, bool) {
	c := columns{label: -1, position: [3]int{-1, -1, -1}, total: len(names)}
	for i, name := range names {
		switch name = strings.ToLower(name); name {
		case "element", "symbol", "species":
			c.label = i
		case "atom", "label", "name":
			if c.label < 0 && len(names) == 4 { // with more columns it may be a running number
				c.label = i
			}
		case "x", "y", "z":
			// Beside a z, a Z is the atomic number.
			if axis := name[0] - 'x'; c.position[axis] < 0 || names[i] == name || names[c.position[axis]] != name {
				c.position[axis] = i
			}
		}
	}
	return c, min(c.label, slices.Min(c.position[:])) >= 0
}

// withoutIndex drops a running number that stands before the symbol.
func withoutIndex(fields []string) []string {
	if len(fields) >= 5 && textfile.IsPlainInteger(fields[0]) && isLetter(fields[1][0]) && isLabel(fields[1]) {
		return fields[1:]
	}
	return fields
}

// inferredColumns expects the position right after the label, and refuses rows that allow another reading.
func inferredColumns(rows []textfile.Line) (columns, error) {
	label := len(rows[0].Fields) - len(withoutIndex(rows[0].Fields))
	c := columns{label: label, position: positionAt(label + 1)}
	width, whole, nuclear, elements := 0, true, true, map[Element]bool{}
	for _, row := range rows {
		f := row.Fields[min(label, len(row.Fields)-1):]
		n := slices.IndexFunc(append(slices.Clone(f[1:]), ""), func(s string) bool { return !textfile.IsNumber(s) })
		if n < 3 {
			return c, nil // readRows says what is wrong
		}
		// Files with running numbers list each atom's bonds after its position.
		if width = cmp.Or(width, n); n != width && label == 0 {
			return c, row.Errorf("%d numbers follow the symbol here, but %d on line %d; give each atom the same columns", n, width, rows[0].Number)
		}
		element, _ := parseLabel(f[0])
		first, _ := textfile.Number(f[1])
		elements[element] = true
		whole, nuclear = whole && textfile.IsPlainInteger(f[1]), nuclear && first == float64(element)
	}
	switch {
	case width == 3:
	case nuclear && len(elements) > 1: // GAMESS puts the nuclear charge first
		c.position = positionAt(label + 2)
	case whole, nuclear:
		return c, rows[0].Errorf("%d numbers follow the symbol, and the first may be x or a flag; keep only x, y and z, with decimal points", width)
	}
	return c, nil
}

func (f *frame) readRows(rows []textfile.Line, c columns) error {
	var numbers textfile.Numbers
	var charges float64
	for _, row := range rows {
		if c.total > 0 && len(row.Fields) != c.total {
			return row.Errorf("%s does not have the %d columns that the heading names; make the two agree", textfile.Quote(row.Text), c.total)
		}
		if len(row.Fields) <= slices.Max(c.position[:]) {
			return row.Errorf("%s is not an atom; write a symbol and then x, y and z", textfile.Quote(row.Text))
		}
		label := row.Fields[c.label]
		element, err := readLabel(row, label)
		if err != nil {
			return err
		}
		position, err := numbers.Read(row, []string{row.Fields[c.position[0]], row.Fields[c.position[1]], row.Fields[c.position[2]]})
		if err != nil {
			return err
		}
		f.atoms = append(f.atoms, Atom{Element: element, Position: [3]float64(position)})
		if f.charge == 0 && (strings.HasSuffix(label, "+") || strings.HasSuffix(label, "-")) {
			f.chargeDoubt = row.Sprintf("the charge in the label %s is not counted; give the total with --charge", textfile.Quote(label))
		}
		if c.charge > 0 {
			q, _ := textfile.Number(row.Fields[c.charge])
			charges += q
		}
	}
	if c.charge > 0 && math.Abs(charges-float64(f.charge)) > 0.5 {
		f.chargeDoubt = rows[0].Sprintf("the atoms' charges add up to %.3g, but the molecule is given charge %d; set it with --charge", charges, f.charge)
	}
	return nil
}
