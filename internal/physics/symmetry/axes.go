package symmetry

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"
)

// byAtoms sorts axes or mirrors: first that with the most atoms on it, then that with
// the heaviest, and then that along which the molecule reaches farthest.
func (c census) byAtoms(sites []site, elements []int) []int {
	score := func(g int) (s [3]float64) {
		o := c.operations[g]
		for i, atom := range sites {
			if o.image[i] == i {
				s[0]++
				s[1] += atom.weight
			}
			s[2] += atom.weight * r3.Norm2(r3.Add(atom.at, o.apply(atom.at)))
		}
		return s
	}
	sorted := slices.Clone(elements)
	slices.SortStableFunc(sorted, func(g, h int) int {
		p, q := score(g), score(h)
		return slices.Compare(q[:], p[:])
	})
	return sorted
}

// twofoldAxes returns the half turns about z and y in D₂ and D₂ₕ. A planar molecule lies in yz.
func (c census) twofoldAxes(sites []site) (z, y int) {
	axes := c.byAtoms(sites, c.rotations)
	for _, m := range c.mirrors {
		if plane := c.operations[m]; slices.Equal(plane.image, c.operations[0].image) {
			axes = slices.DeleteFunc(axes, func(g int) bool { return math.Abs(r3.Dot(c.operations[g].axis(), plane.axis())) > 0.5 })
		}
	}
	return axes[0], axes[1]
}

// axes returns x, y and z. The principal axis is z. A C₂′ is y, and a σᵥ is yz.
func (c census) axes(sites []site, m landmarks, oriented bool) [3]r3.Vec {
	z := r3.Unit(farthest(sites, r3.Vec{}).at)
	switch {
	case oriented && m.fold > 1:
		z = c.operations[m.principal].axis()
	case oriented:
		z = c.operations[m.horizontal].axis()
	}
	y := farthest(sites, z).at
	if m.secondary != none {
		o := c.operations[m.secondary]
		if y = o.axis(); o.improper && m.fold > 2 {
			y = r3.Cross(y, z)
		}
	}
	return rightHanded(y, z)
}

// rightHanded completes a frame, with y and z pointing along the coordinates rather than against them.
func rightHanded(y, z r3.Vec) [3]r3.Vec {
	forward := func(v r3.Vec) r3.Vec { return r3.Scale(sign(max(v.X, v.Y, v.Z) >= -min(v.X, v.Y, v.Z)), r3.Unit(v)) }
	z = forward(z)
	y = forward(across(y, z))
	return [3]r3.Vec{r3.Cross(y, z), y, z}
}
