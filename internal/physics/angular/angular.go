// Package angular evaluates the angular parts of basis functions.
package angular

import "gridbse/gto"

// At returns the value at a point of one component of gto.Basis.Angular.
func At(polynomial []gto.Monomial, point [3]float64) (sum float64) {
	for _, term := range polynomial {
		value := term.Coefficient
		for axis, power := range term.Powers {
			for range power {
				value *= point[axis]
			}
		}
		sum += value
	}
	return sum
}
