package interchange

import (
	"bufio"
	"fmt"
	"io"
	"math"
	"strconv"

	"gridbse/gto"
)

// Cube is a function on a uniform mesh around a molecule.
type Cube struct {
	title  string
	mol    gto.Molecule
	mesh   mesh
	values []float64 // z runs fastest
	// Integral is the density, or the orbital's square, summed over the mesh. It should be 1.
	Integral float64
}

// smallestValue keeps exponents at the two digits that fixed-width readers expect.
const smallestValue = 1e-99

// Write writes Gaussian's cube format, in bohr. An atom has its atomic number, 0 for
// a ghost, and then the charge that the electrons feel.
func (c *Cube) Write(w io.Writer) error {
	out := bufio.NewWriter(w)
	fmt.Fprintf(out, "%s\nOUTER LOOP: X, MIDDLE LOOP: Y, INNER LOOP: Z\n", c.title)
	row := func(n int, values ...float64) {
		fmt.Fprintf(out, "%5d", n)
		for _, x := range values {
			fmt.Fprintf(out, " %11.6f", x)
		}
		fmt.Fprintln(out)
	}
	row(len(c.mol.Atoms), c.mesh.origin[:]...)
	for axis, n := range c.mesh.points {
		var step [3]float64
		step[axis] = c.mesh.spacing
		row(n, step[:]...)
	}
	for _, a := range c.mol.Atoms {
		number := int(a.Element)
		if a.Ghost {
			number = 0
		}
		row(number, float64(a.NuclearCharge()), a.Position[0], a.Position[1], a.Position[2])
	}
	nz := c.mesh.points[2]
	var text []byte
	for i, x := range c.values {
		if math.Abs(x) < smallestValue {
			x = 0
		}
		if text = append(text[:0], ' '); x >= 0 {
			text = append(text, ' ')
		}
		if text = strconv.AppendFloat(text, x, 'E', 5, 64); i%nz%6 == 5 || i%nz == nz-1 {
			text = append(text, '\n')
		}
		if _, err := out.Write(text); err != nil {
			return err
		}
	}
	return out.Flush()
}
