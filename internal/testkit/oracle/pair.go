// Package oracle computes Gaussian integrals in closed form, by the scheme of
// McMurchie and Davidson. It is the yardstick of the grid: only tests import it.
package oracle

import (
	"math"

	"gridbse/gto"
)

// shellPair holds the products of the functions of two shells. They are numbered
// by pair of radial functions, then by pair of angular components.
type shellPair struct {
	degree     int                 // the sum of the angular momenta
	angular    [2][][]gto.Monomial // the components of the two shells
	functions  [][2]int            // the two basis functions of each product
	offsets    []int               // where coulomb.derive puts each Hermite derivative
	signs      []float64           // −1 for derivatives of odd degree, else 1
	primitives []primitivePair
}

// primitivePair is the product of two primitive Gaussians.
type primitivePair struct {
	exponent float64 // of the product
	second   float64 // the exponent of the second factor
	centre   [3]float64
	axes     [3]*expansion
	weights  []float64   // for each pair of radial functions
	hermite  [][]float64 // for each pair of components, the coefficient of each derivative
}

// negligible is the exponent beyond which exp(−x) is lost in any integral's rounding.
const negligible = 55

func newShellPair(mol gto.Molecule, basis gto.Basis, first, second int) *shellPair {
	a, b := basis.Shells[first], basis.Shells[second]
	pair := &shellPair{degree: a.L + b.L, angular: [2][][]gto.Monomial{basis.Angular(a.L), basis.Angular(b.L)}}
	offsets, na, nb := basis.Offsets(), basis.Components(a.L), basis.Components(b.L)
	for k := range len(a.Coefficients) * len(b.Coefficients) {
		for c := range na * nb {
			pair.functions = append(pair.functions, [2]int{
				offsets[first] + k/len(b.Coefficients)*na + c/nb,
				offsets[second] + k%len(b.Coefficients)*nb + c%nb,
			})
		}
	}
	orders := derivatives(pair.degree)
	for _, d := range orders {
		pair.offsets = append(pair.offsets, d[0]*strideT+d[1]*strideU+d[2])
		pair.signs = append(pair.signs, math.Pow(-1, float64(d[0]+d[1]+d[2])))
	}
	ra, rb := mol.Atoms[a.Atom].Position, mol.Atoms[b.Atom].Position
	d := minus(rb, ra)
	weightsA, weightsB := a.Weights(), b.Weights()
	for i, alpha := range a.Exponents {
		for j, beta := range b.Exponents {
			p := primitivePair{exponent: alpha + beta, second: beta}
			if alpha*beta/p.exponent*(d[0]*d[0]+d[1]*d[1]+d[2]*d[2]) > negligible {
				continue
			}
			for axis := range 3 {
				p.centre[axis] = ra[axis] + beta/p.exponent*d[axis]
				p.axes[axis] = expand(alpha, beta, ra[axis], rb[axis], a.L, b.L+2)
			}
			for _, wa := range weightsA {
				for _, wb := range weightsB {
					p.weights = append(p.weights, wa[i]*wb[j])
				}
			}
			p.hermite = pair.hermite(p.axes, orders)
			pair.primitives = append(pair.primitives, p)
		}
	}
	return pair
}

// components returns the number of pairs of angular components.
func (s *shellPair) components() int { return len(s.angular[0]) * len(s.angular[1]) }

// sum adds up a value over the monomials of component pair c, given their powers i and j.
func (s *shellPair) sum(c int, value func(i, j [3]int) float64) float64 {
	var total float64
	for _, a := range s.angular[0][c/len(s.angular[1])] {
		for _, b := range s.angular[1][c%len(s.angular[1])] {
			total += a.Coefficient * b.Coefficient * value(a.Powers, b.Powers)
		}
	}
	return total
}

func (s *shellPair) hermite(e [3]*expansion, orders [][3]int) [][]float64 {
	rows := make([][]float64, s.components())
	for c := range rows {
		rows[c] = make([]float64, len(orders))
		for h, d := range orders {
			rows[c][h] = s.sum(c, func(i, j [3]int) float64 {
				return e[0][i[0]][j[0]][d[0]] * e[1][i[1]][j[1]][d[1]] * e[2][i[2]][j[2]][d[2]]
			})
		}
	}
	return rows
}

// shellPairs returns the pairs of all shells, the first not before the second.
func shellPairs(mol gto.Molecule, basis gto.Basis) []*shellPair {
	var pairs []*shellPair
	for i := range basis.Shells {
		for j := range i + 1 {
			pairs = append(pairs, newShellPair(mol, basis, i, j))
		}
	}
	return pairs
}
