//go:build slow

package linalg

import (
	"math"
	"math/rand/v2"
	"testing"

	"gridbse/internal/arith/simd"
)

func TestSlowRandomProducts(t *testing.T) {
	rng, levels := rand.New(rand.NewPCG(11, 12)), simd.Available()
	size := func() int { return int(math.Pow(5000, rng.Float64())) }
	for done := 0; done < 3000; {
		m, n, k, lower := size(), size(), size(), rng.IntN(4) == 0
		if lower {
			n = m
		}
		if float64(m+30)*float64(n+30)*float64(k+30) < 2e7 {
			e := engine{kernels[float64]{levels[rng.IntN(len(levels))]}, []int{1, 2, 7, 64}[rng.IntN(4)]}
			checkProduct(t, e, rng, rng.IntN(2) == 0, rng.IntN(2) == 0, lower, m, n, k)
			done++
		}
	}
}

func TestSlowHardMatrices(t *testing.T) {
	rng := rand.New(rand.NewPCG(13, 14))
	for range 300 {
		checkHardMatrices(t, serial(), rng, 2+rng.IntN(60))
	}
	checkHardMatrices(t, engine{serial().kernels, 64}, rng, 777)
}
