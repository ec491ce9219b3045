package gw

import (
	"context"
	"math"
	"sync"

	"gridbse/cholesky"
	"gridbse/internal/linalg"
	"gridbse/internal/par"
	"gridbse/matrix"
)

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
type histogram struct {
	sync.Mutex
	bins [2 * binsOnSide]bin
}

// add enters a pole of strength amplitudes[s]² at offset + sign·energies[s] for each mode s.
func (h *histogram) add(offset, sign float64, energies, amplitudes []float64) {
	h.Lock()
	defer h.Unlock()
	origin := math.Float64bits(binOrigin)
	for s, amplitude := range amplitudes[:len(energies)] {
		place, strength := offset+sign*energies[s], amplitude*amplitude
		// The leading bits of a positive float are a piecewise linear logarithm.
		index := int(min((math.Float64bits(math.Abs(place)+binOrigin)-origin)>>(52-binBits), binsOnSide-1))
		if place < 0 {
			index = -1 - index
		}
		b := &h.bins[binsOnSide+index]
		b.strength += strength
		b.moment += strength * place
	}
}

// blend moves h towards other by the given share.
func (h *histogram) blend(other *histogram, share float64) {
	for i, b := range &other.bins {
		h.bins[i].strength += share * (b.strength - h.bins[i].strength)
		h.bins[i].moment += share * (b.moment - h.bins[i].moment)
	}
}

// poles returns one pole for each bin, at the centre of its strength.
func (h *histogram) poles() selfEnergy {
	const negligible = 1e-16 // hartree²; couplings that symmetry forbids lie below
	sigma := make(selfEnergy, 0, binsOnSide)
	for _, b := range &h.bins {
		if b.strength > negligible {
			sigma = append(sigma, pole{b.moment / b.strength, b.strength})
		}
	}
	return sigma
}

// tileRows is the number of orbital pairs whose amplitudes one thread forms at a time.
const tileRows = 192

// orbitals are those that are not frozen.
type orbitals struct {
	energies     []float64
	coefficients matrix.Dense // orbitals × functions
	occupied     int
}

// selfEnergies sums Σₚ(ω) = Σ_q Σₛ (L_pq·wₛ)²/(ω − ε_q ± Ωₛ) for every orbital p. It holds
// the vectors for at most batch pairs q ≤ p at a time, and each pair serves both its orbitals.
func selfEnergies(ctx context.Context, o orbitals, v *cholesky.Vectors, m modes, batch int, progress func(done float64)) ([]histogram, error) {
	n := len(o.energies)
	sums, tiles := make([]histogram, n), make([]matrix.Dense, par.Workers())
	buffer := make([]float64, v.Rank()*batch)
	enter := func(p, q int, amplitudes []float64) {
		sign := 1.0
		if q < o.occupied {
			sign = -1
		}
		sums[p].add(o.energies[q]-o.energies[p], sign, m.energies, amplitudes)
	}
	for lo, hi := 0, 0; lo < n; lo = hi {
		var pairs [][2]int
		for ; hi < n && len(pairs)+hi+1 <= batch; hi++ {
			for q := range hi + 1 {
				pairs = append(pairs, [2]int{hi, q})
			}
		}
		vectors := matrix.Wrap(v.Rank(), len(pairs), buffer)
		if err := transformTriangle(ctx, v, o.coefficients, lo, hi, vectors); err != nil {
			return nil, err
		}
		count := par.Workers() * ((len(pairs)-1)/(tileRows*par.Workers()) + 1)
		err := par.ForContext(ctx, count, func(worker, tile int) {
			if tiles[worker].Rows == 0 {
				tiles[worker] = matrix.New(tileRows, len(m.energies))
			}
			first, end := tile*len(pairs)/count, (tile+1)*len(pairs)/count
			amplitudes := tiles[worker].RowRange(0, end-first)
			linalg.GemmSerial(linalg.T, linalg.T, 1, vectors.View(0, first, vectors.Rows, end-first), m.vectors, 0, amplitudes)
			for i, pair := range pairs[first:end] {
				enter(pair[0], pair[1], amplitudes.Row(i))
				if pair[0] != pair[1] {
					enter(pair[1], pair[0], amplitudes.Row(i))
				}
			}
		})
		if err != nil {
			return nil, err
		}
		progress(float64(hi*(hi+1)) / float64(n*(n+1)))
	}
	return sums, nil
}

// transformTriangle fills each row of dst with that vector's elements L_pq, for lo ≤ p < hi and q ≤ p.
func transformTriangle(ctx context.Context, v *cholesky.Vectors, coefficients matrix.Dense, lo, hi int, dst matrix.Dense) error {
	blocks := make([]matrix.Dense, par.Workers())
	return v.HalfTransform(ctx, coefficients.RowRange(lo, hi), func(worker, r int, half matrix.Dense) {
		if blocks[worker].Rows == 0 {
			blocks[worker] = matrix.New(hi-lo, hi)
		}
		linalg.GemmSerial(linalg.N, linalg.T, 1, half, coefficients.RowRange(0, hi), 0, blocks[worker])
		row := dst.Row(r)
		for p := lo; p < hi; p++ {
			row = row[copy(row, blocks[worker].Row(p - lo)[:p+1]):]
		}
	})
}
