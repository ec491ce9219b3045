package fock_test

import (
	"math/rand/v2"
	"testing"

	"gridbse/internal/arith/linalg"
	"gridbse/internal/physics/fock"
	"gridbse/internal/storage/store"
	"gridbse/internal/testkit/compare"
	"gridbse/internal/testkit/must"
	"gridbse/matrix"
)

// model is random vectors over all the pairs of a few functions.
func model(random *rand.Rand, n, rank int) (*store.Vectors, []matrix.Dense) {
	var pairs []store.Pair
	for mu := range int32(n) {
		for nu := range mu + 1 {
			pairs = append(pairs, store.Pair{Mu: mu, Nu: nu})
		}
	}
	l := linalg.Random(random, rank, len(pairs))
	v, unpacked := store.New(n, pairs, 0, l), make([]matrix.Dense, rank)
	for r := range unpacked {
		unpacked[r] = matrix.New(n, n)
		v.Unpack(l.Row(r), unpacked[r])
	}
	return v, unpacked
}

func TestTermsFollowTheirEquations(t *testing.T) {
	const n, step = 7, 0.5 // a central difference is exact for a Fock matrix, which is quadratic in the orbitals
	random := rand.New(rand.NewPCG(1, 2))
	vectors, unpacked := model(random, n, 5)
	core := unpacked[0]
	for _, counts := range [][]int{{3}, {3, 2}, {1, 0}} {
		for _, share := range []float64{0, 0.25, 1} {
			var occupied, change []matrix.Dense
			for _, o := range counts {
				occupied, change = append(occupied, linalg.Random(random, o, n)), append(change, linalg.Random(random, o, n))
			}
			terms := fock.Operator{fock.OneElectron{Core: core}, &fock.TwoElectron{Vectors: vectors, Exchange: share}}
			build := func(length float64) (float64, []matrix.Dense) {
				moved := make([]matrix.Dense, len(occupied))
				for s := range moved {
					moved[s] = occupied[s].Clone()
					linalg.Axpy(length, change[s].Data, moved[s].Data)
				}
				energy, matrices, err := terms.Build(t.Context(), moved)
				must.Succeed(t, err)
				return energy, matrices
			}
			energy, got := build(0)
			_, ahead := build(step)
			_, behind := build(-step)
			response, electrons := must.Get(terms.Response(t.Context(), occupied, change))(t), 2/float64(len(counts))
			var wantEnergy float64
			for s, orbitals := range occupied {
				want := core.Clone()
				for _, l := range unpacked {
					for _, spin := range occupied {
						linalg.Axpy(electrons*fock.Expectation(spin, l), l.Data, want.Data)
					}
					half := linalg.Mul(linalg.N, linalg.N, orbitals, l)
					linalg.Gemm(linalg.T, linalg.N, -share, half, half, 1, want)
				}
				compare.Matrices(t, "Fock matrix", got[s], want, 1e-11)
				wantEnergy += electrons / 2 * (fock.Expectation(orbitals, core) + fock.Expectation(orbitals, want))
				linalg.Axpy(-1, behind[s].Data, ahead[s].Data)
				compare.Matrices(t, "response", response[s], ahead[s], 1e-11)
			}
			compare.Near(t, "energy", energy, wantEnergy, 1e-10)
		}
	}
}
