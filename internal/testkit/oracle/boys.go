package oracle

import (
	"math"
	"sync"

	"gridbse/gto"
)

const (
	maxOrder    = 4 * gto.MaxL // the highest Boys function that a shell quartet needs
	tableEnd    = 48           // beyond it erf(√x) = 1, and the upward recurrence is stable
	tableSteps  = 16           // table points for each unit of x
	taylorTerms = 8
)

// boysTable holds Fₙ(x) at the table points, from its power series.
var boysTable = sync.OnceValue(func() [][maxOrder + taylorTerms]float64 {
	table := make([][maxOrder + taylorTerms]float64, tableEnd*tableSteps+1)
	for i := range table {
		x := float64(i) / tableSteps
		for n := range table[i] {
			term, sum := 1/float64(2*n+1), 0.0
			for k := 1; term > 1e-18*sum; k++ {
				sum += term
				term *= 2 * x / float64(2*(n+k)+1)
			}
			table[i][n] = sum * math.Exp(-x)
		}
	}
	return table
})

// boys sets f[n] = ∫₀¹ t²ⁿ·exp(−xt²) dt.
func boys(x float64, f []float64) {
	top, decay := len(f)-1, 0.0
	if top > 0 {
		decay = math.Exp(-x)
	}
	if x >= tableEnd {
		f[0] = 0.5 * math.Sqrt(math.Pi/x)
		for n := range top {
			f[n+1] = (float64(2*n+1)*f[n] - decay) / (2 * x)
		}
		return
	}
	i := int(x*tableSteps + 0.5)
	row, step := &boysTable()[i], float64(i)/tableSteps-x
	f[top] = 0
	for k := taylorTerms - 1; k >= 0; k-- {
		f[top] = row[top+k] + f[top]*step/float64(k+1)
	}
	for n := top; n > 0; n-- {
		f[n-1] = (2*x*f[n] + decay) / float64(2*n-1)
	}
}
