package grid

import (
	"sync"

	"gridbse/gto"
	"gridbse/internal/arith/tile"
)

// solidHarmonics holds those of one degree, read both ways.
type solidHarmonics struct {
	functions []harmonic
	// monomials lists the powers of that degree, with the harmonics that hold them as targets.
	monomials []component
}

// harmonic is S(ξ)·exp(−ξ²), and the same times ξ², in the components of a primitive.
type harmonic struct{ plain, timesSquare polynomial }

// polynomial holds a coefficient for each component of a primitive.
type polynomial []float64

// harmonics returns the solid harmonics of each degree that a product of two functions has.
var harmonics = sync.OnceValue(func() (all [2*gto.MaxL + 1]solidHarmonics) {
	for l := range all {
		lower := components(l - 1)
		for _, n := range powers[lower:components(l)] {
			all[l].monomials = append(all[l].monomials, component{factors: n})
		}
		for m, terms := range (gto.Basis{}).Angular(l) {
			h := harmonic{make(polynomial, components(l)), make(polynomial, components(l+2))}
			for _, t := range terms {
				monomial := &all[l].monomials[componentIndex(t.Powers[0], t.Powers[1], t.Powers[2])-lower]
				monomial.targets = append(monomial.targets, tile.Target{Row: m, Weight: t.Coefficient})
				h.plain.add(t.Powers, t.Coefficient)
				for axis := range 3 {
					raised := t.Powers
					raised[axis] += 2
					h.timesSquare.add(raised, t.Coefficient)
				}
			}
			all[l].functions = append(all[l].functions, h)
		}
	}
	return all
})

// add adds a multiple of some powers of ξ.
func (p polynomial) add(n [3]int, coefficient float64) {
	p[componentIndex(n[0], n[1], n[2])] += coefficient * absoluteMoments[n[0]] * absoluteMoments[n[1]] * absoluteMoments[n[2]]
}

// appendTo gives the rows from first on the polynomial, times scale and their weights, as targets by component.
func (p polynomial) appendTo(targets [][]tile.Target, first int, scale float64, weights []float64) {
	for component, x := range p {
		if x != 0 {
			for i, w := range weights {
				targets[component] = append(targets[component], tile.Target{Row: first + i, Weight: scale * x * w})
			}
		}
	}
}
