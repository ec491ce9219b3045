package gw

import "math"

// An orbital's self-energy has a pole for each orbital and each mode. They are gathered in
// bins by their distance from the orbital's energy: 0.001 hartree wide up to binOrigin,
// and twice as wide with each doubling of distance + binOrigin.
const (
	binOrigin  = 0.5
	binBits    = 9
	binsOnSide = 12 << binBits // the last bin takes all beyond 2,000 hartree
)

// bin holds the total strength of its poles, and the sum of strength times place.
type bin struct{ strength, moment float64 }

// histogram is one orbital's self-energy while it is being summed.
type histogram [2 * binsOnSide]bin

// add enters a pole of strength amplitudes[s]² at offset + sign·energies[s] for each mode s.
func (h *histogram) add(offset, sign float64, energies, amplitudes []float64) {
	origin := math.Float64bits(binOrigin)
	for s, amplitude := range amplitudes[:len(energies)] {
		place, strength := offset+sign*energies[s], amplitude*amplitude
		// The leading bits of a positive float are a piecewise linear logarithm.
		index := int(min((math.Float64bits(math.Abs(place)+binOrigin)-origin)>>(52-binBits), binsOnSide-1))
		if place < 0 {
			index = -1 - index
		}
		b := &h[binsOnSide+index]
		b.strength += strength
		b.moment += strength * place
	}
}

// blend moves h towards other by the given share.
func (h *histogram) blend(other *histogram, share float64) {
	for i, b := range other {
		h[i].strength += share * (b.strength - h[i].strength)
		h[i].moment += share * (b.moment - h[i].moment)
	}
}

// poles returns one pole for each bin, at the centre of its strength.
func (h *histogram) poles() selfEnergy {
	const negligible = 1e-16 // hartree²; couplings that symmetry forbids lie below
	sigma := make(selfEnergy, 0, binsOnSide)
	for _, b := range h {
		if b.strength > negligible {
			sigma = append(sigma, pole{b.moment / b.strength, b.strength})
		}
	}
	return sigma
}
