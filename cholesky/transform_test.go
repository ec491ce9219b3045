package cholesky

import (
	"context"
	"errors"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"gridbse/grid"
	"gridbse/internal/arith/linalg"
	"gridbse/matrix"
)

// bandedVectors returns random vectors over the shuffled pairs with μ − ν < band.
func bandedVectors(random *rand.Rand, n, band int) *Vectors {
	v := &Vectors{Functions: n}
	for mu := range n {
		for nu := max(mu-band+1, 0); nu <= mu; nu++ {
			v.Pairs = append(v.Pairs, grid.Pair{Mu: int32(mu), Nu: int32(nu)})
		}
	}
	random.Shuffle(len(v.Pairs), func(i, j int) { v.Pairs[i], v.Pairs[j] = v.Pairs[j], v.Pairs[i] })
	v.L = linalg.Random(random, 5, len(v.Pairs))
	return v
}

func TestTransformEqualsUnpackedProduct(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, size := range []struct{ n, band, left int }{{1, 1, 1}, {7, 7, 0}, {32, 32, 3}, {33, 2, 33}, {101, 9, 7}, {101, 101, 70}, {40, 0, 2}} {
		v := bandedVectors(random, size.n, size.band)
		left := linalg.Random(random, size.left, size.n+3).View(0, 2, size.left, size.n)
		right := linalg.Random(random, 4, size.n)
		got, err := v.Transform(t.Context(), left, right)
		if err != nil {
			t.Fatal(err)
		}
		square := matrix.New(size.n, size.n)
		for r := range v.Rank() {
			v.Unpack(v.L.Row(r), square)
			if !floats.EqualApprox(got.Row(r), linalg.Sandwich(left, square, right).Data, 1e-11) {
				t.Errorf("%+v: vector %d differs", size, r)
			}
		}
	}
}

func TestTransformStopsWhenCancelled(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	orbitals := linalg.Random(random, 2, 9)
	if _, err := bandedVectors(random, 9, 9).Transform(ctx, orbitals, orbitals); !errors.Is(err, context.Canceled) {
		t.Errorf("got error %v", err)
	}
}
