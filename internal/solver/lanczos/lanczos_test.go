package lanczos

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"gridbse/internal/arith/linalg"
	"gridbse/internal/solver/response"
	"gridbse/internal/testkit/compare"
	"gridbse/internal/testkit/responsetest"
	"gridbse/matrix"
)

func TestGaussEqualsTheEigendecomposition(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	for _, n := range []int{1, 2, 3, 17, 80} {
		m, dense := Jacobi{}, matrix.New(n, n)
		for i := range n {
			m.Alpha, m.Beta = append(m.Alpha, random.NormFloat64()), append(m.Beta, 0.1+random.Float64())
			if dense.Set(i, i, m.Alpha[i]); i > 0 {
				dense.Set(i, i-1, m.Beta[i-1])
			}
		}
		values, vectors, err := linalg.Eigh(dense)
		if err != nil {
			t.Fatal(err)
		}
		nodes, weights, err := m.Gauss(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		order := make([]int, n)
		floats.Argsort(nodes, order)
		for k, node := range nodes {
			want := vectors.At(k, 0) * vectors.At(k, 0)
			if !(math.Abs(node-values[k]) < 1e-12 && math.Abs(weights[order[k]]-want) < 1e-12) {
				t.Errorf("order %d: node %g with weight %g, want %g with %g", n, node, weights[order[k]], values[k], want)
			}
			if c := m.Christoffel(complex(node, 0)); n <= 17 && !(math.Abs(c-want) < 1e-8) {
				t.Errorf("order %d: the Christoffel function at a node is %g, want its weight %g", n, c, want)
			}
		}
	}
}

func TestChainEndsOnTheRootsThatAreNotExcluded(t *testing.T) {
	for _, tda := range []bool{false, true} {
		const n, excluded = 30, 4
		op := responsetest.Random(2, n, 1, tda)
		roots, err := response.Dense(t.Context(), op, n, 0)
		if err != nil {
			t.Fatal(err)
		}
		starts := linalg.Stack(linalg.Random(rand.New(rand.NewPCG(3, 0)), 1, n), matrix.New(1, n))
		r, err := New(t.Context(), op, starts, Options{Memory: UsefulMemory, Exclude: roots.Minus.RowRange(0, excluded)})
		for err == nil && !r.Exact() {
			err = r.Extend(t.Context())
		}
		if err != nil {
			t.Fatal(err)
		}
		nodes, _, err := r.Chains[0].Gauss(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		slices.Sort(nodes)
		for k, node := range nodes {
			nodes[k] = r.Energy(node)
		}
		compare.Lists(t, "the energies", nodes, roots.Energies[excluded:], 1e-10)
		if c := r.Chains[1]; c.Mass != 0 || len(c.Alpha) != 0 {
			t.Errorf("the chain of a zero vector has mass %g and %d steps", c.Mass, len(c.Alpha))
		}
	}
}
