package formats

import (
	"cmp"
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
	rivals   []int   // the first of three later columns that might be the position instead
	unnamed  int     // a fourth number, which may be a charge; 0 if there is none
	charges  []int   // columns of atomic charges
	moments  [][]int // columns of magnetic moments: one, or a vector's three
	total    int     // 0 if lines may end in anything
}

func positionAt(first int) [3]int { return [3]int{first, first + 1, first + 2} }

var (
	propertyList  = regexp.MustCompile(`(?i)^\w+:[a-z]:`)
	chargeColumns = []string{"initial_charges", "charges", "charge", "formal_charge", "formal_charges", "q"}
	momentColumns = []string{"initial_magmoms", "magmoms", "magmom", "magnetic_moments", "spin", "spins"}
)

// columns takes the layout from extended XYZ's Properties, from a row of column names, or from the rows themselves.
func (b *xyzBlock) columns() (columns, error) {
	for _, line := range b.heading {
		for _, p := range pairsOf(line.Text) {
			if p.key == "properties" && propertyList.MatchString(p.value) {
				return declaredColumns(line, p.value)
			}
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
		case width == 1 && slices.Contains(chargeColumns, name):
			c.charges = append(c.charges, c.total)
		case (width == 1 || width == 3) && slices.Contains(momentColumns, name):
			c.moments = append(c.moments, []int{c.total, c.total + 1, c.total + 2}[:width])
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
		default:
			if slices.Contains(chargeColumns, name) {
				c.charges = append(c.charges, i)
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
	width, nuclear, present := 0, true, map[int]bool{}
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
		atom, _ := parseLabel(f[0])
		first, _ := textfile.Number(f[1])
		width, present[atom.Element], nuclear = min(width, n), true, nuclear && first == float64(atom.Element)
	}
	all := func(column int, is func(string) bool) bool {
		return column <= width && !slices.ContainsFunc(rows, func(row textfile.Line) bool { return !is(row.Fields[label+column]) })
	}
	switch {
	case width == 3:
		return c, nil
	case nuclear && len(present) > 1 && isLetter(rows[0].Fields[label][0]): // GAMESS puts the nuclear charge after a name
		c.position = positionAt(label + 2)
	case all(1, textfile.IsPlainInteger), nuclear:
		return c, rows[0].Errorf("%d numbers follow the symbol, and the first may be x or a flag; keep only x, y and z, with decimal points", width)
	case all(2, isFlag) && all(4, isFlag) && (all(2, textfile.IsPlainInteger) || !all(2, isZero) && !all(4, isZero)):
		return c, rows[0].Errorf("flags seem to follow the coordinates, as in MOPAC's input, which gridbse does not read; keep only x, y and z, or convert the file with obabel, and give its charge and multiplicity")
	case all(2, textfile.IsPlainInteger) && !all(2, isZero), all(3, textfile.IsPlainInteger) && !all(3, isZero):
		return c, rows[0].Errorf("%d numbers follow the symbol, and those without a decimal point may be coordinates or flags; keep only x, y and z, with decimal points", width)
	}
	if width == 4 && c.position[0] == label+1 {
		c.unnamed = label + 4
	}
	for first := c.position[0] + 1; first+2 <= label+min(width, maxRivalColumn); first++ {
		c.rivals = append(c.rivals, first)
	}
	return c, nil
}

// maxRivalColumn is the last number of a row that is tried as z: room for forces and velocities before a position.
const maxRivalColumn = 9

func isFlag(field string) bool {
	n, ok := textfile.Integer(field)
	return ok && n >= -1 && n <= 1
}

func isZero(field string) bool {
	x, ok := textfile.Number(field)
	return ok && x == 0
}
