package basissets

import (
	"cmp"
	"slices"

	"gridbse/gto"
)

// radial is one contracted radial function. No coefficient is zero.
type radial struct {
	l                       int
	exponents, coefficients []float64
}

func descending(a, b float64) int { return cmp.Compare(b, a) }

// distinctExponents returns the exponents of some radial functions, each once, largest first.
func distinctExponents(radials []radial) []float64 {
	var exponents []float64
	for _, r := range radials {
		exponents = append(exponents, r.exponents...)
	}
	slices.SortFunc(exponents, descending)
	return slices.Compact(exponents)
}

func withL(radials []radial, l int) []radial {
	return slices.DeleteFunc(slices.Clone(radials), func(r radial) bool { return r.l != l })
}

func highestL(radials []radial) int {
	l := -1
	for _, r := range radials {
		l = max(l, r.l)
	}
	return l
}

// merge returns shells in the order of l. Functions that share an exponent,
// directly or through a third, become one general contraction.
func merge(radials []radial) []gto.Shell {
	var shells []gto.Shell
	for l := range highestL(radials) + 1 {
		for rest := withL(radials, l); len(rest) > 0; {
			var group []radial
			group, rest = splitLinked(rest)
			shells = append(shells, generalContraction(group))
		}
	}
	return shells
}

// splitLinked separates the functions that shared exponents link to the first from the rest, keeping their order.
func splitLinked(radials []radial) (linked, rest []radial) {
	for exponents := distinctExponents(radials[:1]); ; {
		linked, rest = nil, nil
		for _, r := range radials {
			if slices.ContainsFunc(r.exponents, func(a float64) bool { return slices.Contains(exponents, a) }) {
				linked = append(linked, r)
			} else {
				rest = append(rest, r)
			}
		}
		grown := distinctExponents(linked)
		if len(grown) == len(exponents) {
			return linked, rest
		}
		exponents = grown
	}
}

func generalContraction(group []radial) gto.Shell {
	s := gto.Shell{L: group[0].l, Exponents: distinctExponents(group)}
	for _, r := range group {
		row := make([]float64, len(s.Exponents))
		for p, a := range r.exponents {
			row[slices.Index(s.Exponents, a)] += r.coefficients[p]
		}
		s.Coefficients = append(s.Coefficients, row)
	}
	return s
}
