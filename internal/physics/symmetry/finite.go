package symmetry

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"
)

// none stands for an operation that a group lacks.
const none = -1

// landmarks holds the operations whose characters spell a Mulliken label.
type landmarks struct {
	// principal is the rotation, proper or not, by 2π/fold about z. In the cubic
	// groups it is a C₄ or S₄, and in the icosahedral ones a C₅.
	principal, fold int
	// secondary is the C₂′ or the σᵥ that tells A₁ from A₂.
	secondary int
	// inversion gives g and u. Without it, horizontal, the mirror normal to z, gives the primes.
	inversion, horizontal int
	polyhedral            bool
	// threeAxes marks D₂ and D₂ₕ, where B₁, B₂ and B₃ go with z, y and x.
	threeAxes bool
}

// census sorts a group's operations by type.
type census struct {
	table
	rotations, mirrors []int // without the identity
	inversion          int
	fold               int // the highest order of a rotation
}

func newCensus(t table) census {
	c := census{table: t, inversion: none, fold: 1}
	for g, o := range t.operations {
		switch order := t.order(g); {
		case order == 1:
		case !o.improper:
			c.rotations, c.fold = append(c.rotations, g), max(c.fold, order)
		case order == 2 && o.trace() > 0:
			c.mirrors = append(c.mirrors, g)
		case order == 2:
			c.inversion = g
		}
	}
	return c
}

// smallest returns the proper or improper rotation of some order that has the least angle.
func (c census) smallest(order int, improper bool) int {
	best := none
	for g, o := range c.operations {
		if o.improper == improper && c.order(g) == order && (best == none || o.angle() < c.operations[best].angle()) {
			best = g
		}
	}
	return best
}

func finiteGroup(sites []site, t table) *Group {
	c := newCensus(t)
	g := &Group{operations: t.operations, Chiral: len(c.rotations)+1 == len(t.operations)}
	for _, o := range t.operations {
		g.fixed = g.fixed.plus(1/float64(len(t.operations)), o.rotation)
	}
	var marks landmarks
	if len(c.rotations)+1 > 2*c.fold {
		g.Name, marks = c.polyhedral(g.Chiral)
	} else {
		g.Name, marks = c.axial(sites, g.Chiral)
		g.Oriented = len(c.rotations)+len(c.mirrors) > 0
	}
	g.Axes = c.axes(sites, marks, g.Oriented)
	representations := marks.named(t.representations())
	g.label = func(expectations []float64) Label {
		for _, r := range representations {
			if r.share(expectations) >= purity {
				return r.Label
			}
		}
		return Label{}
	}
	return g
}

func (c census) polyhedral(chiral bool) (string, landmarks) {
	m := landmarks{polyhedral: true, inversion: c.inversion, horizontal: none, secondary: none, principal: c.smallest(c.fold, false)}
	name := map[int]string{3: "T", 4: "O", 5: "I"}[c.fold]
	if c.fold == 3 {
		m.principal = none
	}
	switch {
	case c.inversion != none:
		name += "h"
	case !chiral:
		name, m.principal = "Td", c.smallest(4, true)
	}
	return name, m
}

func (c census) axial(sites []site, chiral bool) (string, landmarks) {
	n, dihedral := c.fold, len(c.rotations)+1 > c.fold
	m := landmarks{principal: c.smallest(n, false), fold: n, secondary: none, inversion: c.inversion, horizontal: none}
	var name string
	switch mirrors := len(c.mirrors); {
	case chiral && dihedral:
		name = fmt.Sprintf("D%d", n)
	case chiral:
		name = fmt.Sprintf("C%d", n)
	case dihedral && mirrors > n:
		name = fmt.Sprintf("D%dh", n)
	case dihedral:
		name = fmt.Sprintf("D%dd", n)
	case n == 1 && mirrors == 0:
		return "Ci", m
	case n == 1:
		m.horizontal = c.mirrors[0]
		return "Cs", m
	case mirrors == 0:
		name = fmt.Sprintf("S%d", 2*n)
	case mirrors == 1:
		name = fmt.Sprintf("C%dh", n)
	default:
		name = fmt.Sprintf("C%dv", n)
	}
	if n == 1 {
		return name, m
	}
	family := name[len(name)-1]
	if (family == 'd' || name[0] == 'S') && c.inversion == none {
		m.principal, m.fold = c.smallest(2*n, true), 2*n
	}
	if m.threeAxes = dihedral && m.fold == 2; m.threeAxes {
		m.principal, m.secondary = c.twofoldAxes(sites)
		return name, m
	}
	z := c.operations[m.principal].axis()
	alongZ := func(g int) bool { return math.Abs(r3.Dot(c.operations[g].axis(), z)) > 0.5 }
	if family == 'h' {
		if i := slices.IndexFunc(c.mirrors, alongZ); i >= 0 {
			m.horizontal = c.mirrors[i]
		}
	}
	switch {
	case dihedral:
		m.secondary = c.byAtoms(sites, slices.DeleteFunc(slices.Clone(c.rotations), alongZ))[0]
	case family == 'v' && n == 2:
		m.secondary = c.byAtoms(sites, c.mirrors)[1] // xz, since the fuller plane is yz
	case family == 'v':
		m.secondary = c.byAtoms(sites, c.mirrors)[0]
	}
	return name, m
}
