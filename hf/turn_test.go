package hf

import (
	"math/rand/v2"
	"testing"

	"gridbse/internal/arith/linalg"
	"gridbse/internal/testkit/compare"
	"gridbse/internal/testkit/must"
	"gridbse/matrix"
)

func TestTurnedFollowsASmallChangeAndRefusesALargeOne(t *testing.T) {
	const n, o = 30, 8
	random := rand.New(rand.NewPCG(1, 2))
	eigenstates := func(fock matrix.Dense) Channel {
		energies, orbitals, err := linalg.Eigh(fock)
		must.Succeed(t, err)
		return Channel{Occupied: o, Energies: energies, Orbitals: orbitals}
	}
	disturbed := func(fock matrix.Dense, size float64) matrix.Dense {
		sum := plus(fock, size, linalg.Random(random, n, n))
		linalg.Mirror(sum)
		return sum
	}
	holes := func(c Channel) []matrix.Dense { return []matrix.Dense{c.Orbitals.RowRange(0, o)} }
	levels, identity := matrix.New(n, n), matrix.New(n, n)
	for i := range n {
		levels.Set(i, i, 0.1*float64(i)+float64(min(i/o, 1)))
		identity.Set(i, i, 1)
	}
	first := disturbed(levels, 0.02)
	from, second := eigenstates(first), disturbed(first, 0.003)
	got, ok, err := turned(from, second)
	if err != nil || !ok {
		t.Fatalf("a small change is refused: %v", err)
	}
	compare.Matrices(t, "the overlap", linalg.Mul(linalg.N, linalg.T, got.Orbitals, got.Orbitals), identity, 1e-13)
	want := holes(eigenstates(second))
	if before, after := norm(sines(holes(from), want)), norm(sines(holes(got), want)); !(after < turnShare*before) {
		t.Errorf("the occupied space was %.1e away, and is still %.1e away", before, after)
	}
	if _, ok, err := turned(from, disturbed(first, 0.1)); ok || err != nil {
		t.Errorf("a large change is followed: %v", err)
	}
}
