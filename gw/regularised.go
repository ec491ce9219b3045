package gw

import (
	"context"
	"math"

	"gridbse/internal/arith/linalg"
	"gridbse/internal/arith/par"
	"gridbse/internal/physics/reference"
	"gridbse/internal/storage/store"
	"gridbse/matrix"
)

const (
	// flow is s, in hartree⁻², of the regulariser of Marie and Loos (J. Chem. Theory Comput. 19, 3943 (2023)).
	// At 30 the excitations move by under 20 meV, and at 500 the loop can fail to converge.
	flow = 100.0
	// undamped is the Δ in hartree beyond which g is 1/Δ to 14 digits.
	undamped = 0.4
)

// damped returns g(Δ) = (1 − exp(−2sΔ²))/Δ, which takes 1/Δ smoothly through zero.
func damped(delta float64) float64 {
	x := 2 * flow * delta * delta
	if x < 1e-5 {
		return 2 * flow * delta * (1 - x/2)
	}
	return (1 - math.Exp(-x)) / delta
}

// staticSelfEnergy is one channel's regularised self-energy, or a thread's share of it.
type staticSelfEnergy struct {
	sigma    matrix.Dense // active orbitals × the same; no rows if only the diagonal is wanted
	diagonal []float64
	slopes   []float64 // Σ_q,m (w_pq,m·g)², which away from the poles is −dΣₚ/dω
}

// weigh sets weighted to the amplitudes of orbital p times g(energy − places), and adds to its sums.
func (s staticSelfEnergy) weigh(p int, energy float64, places, amplitudes, weighted []float64) {
	var value, slope float64
	amplitudes, weighted = amplitudes[:len(places)], weighted[:len(places)]
	for q, place := range places {
		delta, w := energy-place, amplitudes[q]
		var term float64
		if math.Abs(delta) > undamped {
			term = w / delta
		} else {
			term = w * damped(delta)
		}
		weighted[q] = term
		value += term * w
		slope += term * term
	}
	s.diagonal[p] += value
	s.slopes[p] += slope
}

// regularisedSelfEnergy returns, for each channel of g, which holds the active orbitals and the energies of G,
//
//	Σ_pq = ½ Σ_r,m w_pr,m·w_qr,m·(g(Δ_pr,m) + g(Δ_qr,m)),   Δ_pr,m = εₚ − εᵣ ± Ωₘ
//
// with + for an occupied r. evGW gets only the diagonal.
func (j *job) regularisedSelfEnergy(ctx context.Context, g reference.Reference, m modes) ([]staticSelfEnergy, error) {
	n, workers, order := j.orbitals, par.Workers(), 0
	if j.Method == QSGW {
		order = n
	}
	shares := make([]staticSelfEnergy, workers*len(g))
	for i := range shares {
		shares[i] = staticSelfEnergy{matrix.New(order, order), make([]float64, n), make([]float64, n)}
	}
	squares, places := matrix.New(2*workers*n, n), matrix.New(workers, n)
	square := func(i, _ int) matrix.Dense { return squares.RowRange(i*n, (i+1)*n) }
	err := j.eachBatch(ctx, m, func(first int, batch *store.Vectors) error {
		for s, c := range g {
			err := transform(ctx, batch, c.Orbitals, square, func(worker, mode int) {
				share, amplitudes, weighted := shares[worker*len(g)+s], square(worker, 0), square(workers+worker, 0)
				m.places(places.Row(worker), c, first+mode)
				for p, energy := range c.Energies {
					share.weigh(p, energy, places.Row(worker), amplitudes.Row(p), weighted.Row(p))
				}
				if order > 0 { // the amplitudes are symmetric
					linalg.GemmSerial(linalg.N, linalg.N, 1, weighted, amplitudes, 1, share.sigma)
				}
			})
			if err != nil {
				return err
			}
		}
		return nil
	})
	sums := shares[:len(g)]
	for i, share := range shares[len(g):] {
		sum := sums[i%len(g)]
		linalg.Axpy(1, share.sigma.Data, sum.sigma.Data)
		linalg.Axpy(1, share.diagonal, sum.diagonal)
		linalg.Axpy(1, share.slopes, sum.slopes)
	}
	for _, sum := range sums {
		for p := range order {
			for q := range p {
				sum.sigma.Set(p, q, (sum.sigma.At(p, q)+sum.sigma.At(q, p))/2)
			}
		}
		linalg.Mirror(sum.sigma)
	}
	return sums, err
}
