package gto

// Polynomial is a sum of monomials, such as a component of Basis.Angular.
type Polynomial []Monomial

// At returns the value at a point.
func (p Polynomial) At(point [3]float64) (sum float64) {
	for _, term := range p {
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
