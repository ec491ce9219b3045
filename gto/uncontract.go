package gto

import "slices"

// Uncontracted returns the basis with a shell for each distinct exponent of each angular
// momentum of an atom, by rising l and falling exponent. The potentials stay.
func (b Basis) Uncontracted() Basis {
	var shells []Shell
	for rest := b.Shells; len(rest) > 0; {
		atom := rest[0].Atom
		var exponents [MaxL + 1][]float64
		for ; len(rest) > 0 && rest[0].Atom == atom; rest = rest[1:] {
			exponents[rest[0].L] = append(exponents[rest[0].L], rest[0].Exponents...)
		}
		for l, own := range exponents {
			slices.Sort(own)
			for _, exponent := range slices.Backward(slices.Compact(own)) {
				shells = append(shells, Shell{Atom: atom, L: l, Exponents: []float64{exponent}, Coefficients: [][]float64{{1}}})
			}
		}
	}
	b.Shells = shells
	return b
}
