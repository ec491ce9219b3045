package reference

import "gridbse/matrix"

// Pairs numbers the pairs of an occupied and a virtual orbital: a block for each channel, in turn.
type Pairs []Block

// Block is one channel's pairs. Pair (i, a) has the index First + i·Particles + a.
type Block struct{ First, Holes, Particles int }

// Len returns the number of the block's pairs.
func (b Block) Len() int { return b.Holes * b.Particles }

// Columns returns the block's columns of a matrix that has one for every pair.
func (b Block) Columns(m matrix.Dense) matrix.Dense { return m.View(0, b.First, m.Rows, b.Len()) }

// Amplitudes views the block's part of a vector over all pairs as a holes × particles matrix.
func (b Block) Amplitudes(vector []float64) matrix.Dense {
	return matrix.Wrap(b.Holes, b.Particles, vector[b.First:])
}

// Len returns the number of pairs.
func (p Pairs) Len() int {
	n := 0
	for _, b := range p {
		n += b.Len()
	}
	return n
}

// Gaps returns εₐ − εᵢ for every pair, from each channel's orbital energies.
func (p Pairs) Gaps(energies [][]float64) []float64 {
	gaps := make([]float64, 0, p.Len())
	for s, b := range p {
		for _, hole := range energies[s][:b.Holes] {
			for _, particle := range energies[s][b.Holes:] {
				gaps = append(gaps, particle-hole)
			}
		}
	}
	return gaps
}
