package formats

import (
	"math"
	"slices"
	"strings"

	"gridbse/internal/input/textfile"
)

// atoms places the rows and leaves out the dummies. The place is that of the block, for when it is empty.
func (z *zmatrix) atoms(place textfile.Line) ([]Atom, error) {
	var atoms []Atom
	z.used = map[string]bool{}
	oriented := false // a row has been placed by convention
	for i := range z.rows {
		row := &z.rows[i]
		var err error
		switch n := len(row.values); {
		case n == 3 && oriented:
			err = row.line.Errorf("x, y and z follow the first rows of a Z-matrix, which programs turn differently; put the Cartesian atoms first, or complete this row")
		case n == 3:
			row.Position, err = z.cartesian(row)
		case n == 7 && row.values[6] != "0":
			err = row.line.Errorf("the last number asks for a second bond angle, which gridbse does not read; use a dihedral angle, or Cartesian coordinates")
		case n == 2*min(i, 3), n == 7 && i >= 3:
			oriented = oriented || i == 1 || i == 2
			row.Position, err = z.internal(i)
		default:
			err = row.line.Errorf("atom %d has %d values after its label; give x, y and z, or the %d of a Z-matrix", i+1, n, 2*min(i, 3))
		}
		if err != nil {
			return nil, err
		}
		if !row.dummy {
			atoms = append(atoms, row.Atom)
		}
	}
	if i := slices.IndexFunc(z.suspects, func(line textfile.Line) bool { return !z.used[keyword(line)] }); i >= 0 {
		return nil, z.suspects[i].Errorf("%s is neither a whole atom nor a variable that the atoms use; correct or remove it", textfile.Quote(z.suspects[i].Text))
	}
	if len(atoms) == 0 {
		return nil, place.Errorf("no atoms follow; give the geometry in this file")
	}
	return atoms, nil
}

func (z *zmatrix) cartesian(row *zrow) (position [3]float64, err error) {
	for axis := 0; axis < 3 && err == nil; axis++ {
		position[axis], err = z.value(row.line, row.values[axis])
	}
	return position, err
}

// value reads a number, or a variable with an optional sign.
func (z *zmatrix) value(line textfile.Line, word string) (float64, error) {
	if x, ok := textfile.Number(word); ok {
		return x, nil
	}
	name, negative := strings.CutPrefix(strings.TrimPrefix(word, "+"), "-")
	x, ok := z.variables[strings.ToLower(name)]
	if !ok {
		return 0, line.Errorf("%s is neither a finite number nor a variable that has one; give its value", textfile.Quote(word))
	}
	if z.used[strings.ToLower(name)] = true; negative {
		return -x, nil
	}
	return x, nil
}

// reference finds an earlier row by its number or by a label that it alone has.
func (z *zmatrix) reference(i int, word string) (int, error) {
	earlier := z.rows[:i]
	has := func(row zrow) bool { return strings.EqualFold(row.label, word) }
	if n, _ := textfile.Integer(word); textfile.IsPlainInteger(word) {
		if n >= 1 && n <= i {
			return n - 1, nil
		}
	} else if j := slices.IndexFunc(earlier, has); j >= 0 && !slices.ContainsFunc(earlier[j+1:], has) {
		return j, nil
	}
	return 0, z.rows[i].line.Errorf("%s does not name one earlier atom; give that atom's number, 1 to %d", textfile.Quote(word), i)
}

// internal places row i. The first lies at the origin, the second along z and the third in the xz plane.
func (z *zmatrix) internal(i int) (position [3]float64, err error) {
	row := z.rows[i]
	var references []int
	var points [3][3]float64
	var values [3]float64
	for k := range min(i, 3) {
		j, err := z.reference(i, row.values[2*k])
		if err != nil {
			return position, err
		}
		if slices.Contains(references, j) {
			return position, row.line.Errorf("the row refers to atom %d twice; name different atoms", j+1)
		}
		references, points[k] = append(references, j), z.rows[j].Position
		if values[k], err = z.value(row.line, row.values[2*k+1]); err != nil {
			return position, err
		}
		if k > 0 && !z.radians {
			values[k] *= math.Pi / 180
		}
	}
	switch {
	case i == 0:
		return position, nil
	case values[0] <= 0:
		return position, row.line.Errorf("the distance is %g; give a positive one", values[0])
	case i == 1:
		return plus(points[0], [3]float64{0, 0, values[0]}), nil
	case i == 2:
		points[2] = plus(points[1], [3]float64{1, 0, 0})
	}
	position, ok := place(points, values[0], values[1], values[2])
	if !ok {
		return position, row.line.Errorf("the atoms that this row refers to lie on one line, so its dihedral has no meaning; refer to another atom, or add a dummy atom X")
	}
	return position, nil
}
