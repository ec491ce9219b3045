package interchange

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/integrate/quad"
)

// averageNearNuclei mends the point values of a density ρ around each nucleus,
// where ρ is sharper than the mesh. With a window w = exp(−(r/a)⁴), a value becomes
// (1−w)ρ at the point plus the mean of wρ over the cell. The first part is smooth
// enough for the mesh, and the second is integrated, so the sum of the values is right.
func (d density) averageNearNuclei(ctx context.Context, m mesh, values []float64) error {
	points := slices.Clone(values)
	for i, atom := range d.mol.Atoms {
		sharpest := 0.0
		for _, s := range d.basis.Shells {
			if s.Atom == i {
				sharpest = max(sharpest, slices.Max(s.Exponents))
			}
		}
		if sharpest*m.spacing*m.spacing < 1 {
			continue
		}
		width := 3 * m.spacing
		for j, other := range d.mol.Atoms {
			if j != i { // no two windows add up to more than 1
				width = min(width, 0.45*floats.Distance(atom.Position[:], other.Position[:], 2))
			}
		}
		var coarse, fine [3]rule
		for axis, x := range atom.Position {
			coarse[axis], fine[axis] = m.rulesAround(axis, x, windowReach*width, 1/math.Sqrt(sharpest))
		}
		sampled, err := d.sample(ctx, [3][]float64{fine[0].nodes, fine[1].nodes, fine[2].nodes})
		if err != nil {
			return err
		}
		m.addWindowed(values, atom.Position, width, coarse, func(_, cell int) float64 { return -points[cell] })
		m.addWindowed(values, atom.Position, width, fine, func(node, _ int) float64 { return sampled[node] })
	}
	return nil
}

// windowReach is the radius, in widths, at which the window is 3e-5.
const windowReach = 1.8

// rule is a quadrature along one axis. The weights of the nodes in one cell add up to 1.
type rule struct {
	nodes, weights []float64
	cells          []int
}

func (r *rule) add(node, weight float64, cell int) {
	r.nodes, r.weights, r.cells = append(r.nodes, node), append(r.weights, weight), append(r.cells, cell)
}

// rulesAround covers the cells within reach of a nucleus twice: with their own points, and
// with Gauss-Legendre panels that shrink towards the nucleus until they are as small as finest.
func (m mesh) rulesAround(axis int, nucleus, reach, finest float64) (coarse, fine rule) {
	cuts := []float64{nucleus}
	for r := m.spacing / 2; r > finest; r /= 3 {
		cuts = append(cuts, nucleus-r, nucleus+r)
	}
	slices.Sort(cuts)
	nodes, weights := make([]float64, 3), make([]float64, 3)
	for cell, x := range m.axes()[axis] {
		low, high := x-m.spacing/2, x+m.spacing/2
		if high < nucleus-reach || low > nucleus+reach {
			continue
		}
		coarse.add(x, 1, cell)
		for _, cut := range append(slices.Clip(cuts), high) {
			if cut > low && cut <= high {
				quad.Legendre{}.FixedLocations(nodes, weights, low, cut)
				for k, node := range nodes {
					fine.add(node, weights[k]/m.spacing, cell)
				}
				low = cut
			}
		}
	}
	return coarse, fine
}

// addWindowed adds to each cell the rules' sum of the window times a function.
func (m mesh) addWindowed(values []float64, centre [3]float64, width float64, rules [3]rule, at func(node, cell int) float64) {
	node := 0
	for i, x := range rules[0].nodes {
		for j, y := range rules[1].nodes {
			row, weight := (rules[0].cells[i]*m.points[1]+rules[1].cells[j])*m.points[2], rules[0].weights[i]*rules[1].weights[j]
			for k, z := range rules[2].nodes {
				dx, dy, dz := x-centre[0], y-centre[1], z-centre[2]
				r2, cell := (dx*dx+dy*dy+dz*dz)/(width*width), row+rules[2].cells[k]
				values[cell] += weight * rules[2].weights[k] * math.Exp(-r2*r2) * at(node, cell)
				node++
			}
		}
	}
}
