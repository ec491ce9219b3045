package oracle

import (
	"math"

	"gridbse/gto"
	"gridbse/matrix"
)

// OneBody holds the one-electron integrals. It converts to grid.OneElectron,
// which describes the fields.
type OneBody struct {
	Overlap    matrix.Dense
	Kinetic    matrix.Dense
	Nuclear    matrix.Dense
	OwnNuclear matrix.Dense
	Dipole     [3]matrix.Dense
}

// OneElectron returns all one-electron integrals.
func OneElectron(mol gto.Molecule, basis gto.Basis) OneBody {
	n := basis.Functions()
	var out OneBody
	for _, m := range []*matrix.Dense{&out.Overlap, &out.Kinetic, &out.Nuclear, &out.OwnNuclear, &out.Dipole[0], &out.Dipole[1], &out.Dipole[2]} {
		*m = matrix.New(n, n)
	}
	scratch := new(coulomb)
	for i, a := range basis.Shells {
		for j, b := range basis.Shells {
			pair := newShellPair(mol, basis, i, j)
			for _, p := range pair.primitives {
				pair.addSeparable(out, p)
				for k, atom := range mol.Atoms {
					r := scratch.derive(pair.degree, p.exponent, -2*math.Pi*float64(atom.Element)/p.exponent, minus(p.centre, atom.Position))
					attraction := func(c int) (sum float64) {
						for h, at := range pair.offsets {
							sum += p.hermite[c][h] * r[at]
						}
						return sum
					}
					pair.add(out.Nuclear, p, attraction)
					if a.Atom == k && b.Atom == k {
						pair.add(out.OwnNuclear, p, attraction)
					}
				}
			}
		}
	}
	return out
}

// add contracts one primitive pair's integrals, given for each pair of components, into dst.
func (s *shellPair) add(dst matrix.Dense, p primitivePair, integral func(c int) float64) {
	for c := range s.components() {
		value := integral(c)
		for k, w := range p.weights {
			f := s.functions[k*s.components()+c]
			dst.Row(f[0])[f[1]] += w * value
		}
	}
}

// addSeparable adds the integrals that are sums of products of 1D integrals.
func (s *shellPair) addSeparable(out OneBody, p primitivePair) {
	volume := math.Pow(math.Pi/p.exponent, 1.5)
	for axis, e := range p.axes {
		// along is the integral with the given 1D factor on this axis and overlaps on the others.
		along := func(factor func(i, j int) float64) func(c int) float64 {
			y, z := (axis+1)%3, (axis+2)%3
			return func(c int) float64 {
				return volume * s.sum(c, func(i, j [3]int) float64 {
					return factor(i[axis], j[axis]) * p.axes[y][i[y]][j[y]][0] * p.axes[z][i[z]][j[z]][0]
				})
			}
		}
		if axis == 0 {
			s.add(out.Overlap, p, along(func(i, j int) float64 { return e[i][j][0] }))
		}
		s.add(out.Dipole[axis], p, along(func(i, j int) float64 { return e[i][j][1] + p.centre[axis]*e[i][j][0] }))
		s.add(out.Kinetic, p, along(func(i, j int) float64 {
			t := p.second * (float64(2*j+1)*e[i][j][0] - 2*p.second*e[i][j+2][0])
			if j > 1 {
				t -= 0.5 * float64(j*(j-1)) * e[i][j-2][0]
			}
			return t
		}))
	}
}
