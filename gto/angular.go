package gto

import (
	"math"

	"gonum.org/v1/gonum/stat/combin"
)

// Monomial is Coefficient·xⁱyʲzᵏ, with Powers = (i, j, k).
type Monomial struct {
	Coefficient float64
	Powers      [3]int
}

// Angular returns the polynomial of each component of a shell of angular
// momentum l, normalised on the unit sphere. Cartesian components, and all p
// components, run xx, xy, xz, yy, yz, zz; spherical ones run m = −l to l, as
// real solid harmonics whose leading term is positive.
func (b Basis) Angular(l int) [][]Monomial {
	var components [][]Monomial
	if b.Cartesian || l < 2 {
		for i := l; i >= 0; i-- {
			for j := l - i; j >= 0; j-- {
				components = append(components, []Monomial{{1, [3]int{i, j, l - i - j}}})
			}
		}
	} else {
		for m := -l; m <= l; m++ {
			components = append(components, solidHarmonic(l, m))
		}
	}
	for _, polynomial := range components {
		scale := 1 / math.Sqrt(sphereNorm(polynomial))
		for i := range polynomial {
			polynomial[i].Coefficient *= scale
		}
	}
	return components
}

// solidHarmonic expands the real or imaginary part of (x+iy)^|m| times the
// polynomial in z and x²+y² that makes it harmonic. It is not normalised.
func solidHarmonic(l, m int) []Monomial {
	order, firstY := m, 0
	if m < 0 {
		order, firstY = -m, 1
	}
	var terms []Monomial
	for t := 0; 2*t <= l-order; t++ {
		radial := math.Pow(-0.25, float64(t)) * float64(combin.Binomial(l, t)) * float64(combin.Binomial(l-t, order+t))
		byY := make([]float64, order+2*t+1)
		for u := 0; u <= t; u++ {
			for y, sign := firstY, 1.0; y <= order; y, sign = y+2, -sign {
				byY[2*u+y] += sign * radial * float64(combin.Binomial(t, u)*combin.Binomial(order, y))
			}
		}
		for y, c := range byY {
			if c != 0 {
				terms = append(terms, Monomial{c, [3]int{order + 2*t - y, y, l - order - 2*t}})
			}
		}
	}
	return terms
}

// sphereNorm returns the mean square of a polynomial on the unit sphere, times 4π.
// All its terms must have the same parity along each axis.
func sphereNorm(polynomial []Monomial) float64 {
	var sum float64
	for _, a := range polynomial {
		for _, b := range polynomial {
			term, total := 2*a.Coefficient*b.Coefficient, 0.0
			for axis := range 3 {
				half := float64(a.Powers[axis]+b.Powers[axis]+1) / 2
				term *= math.Gamma(half)
				total += half
			}
			sum += term / math.Gamma(total)
		}
	}
	return sum
}
