package grid

import (
	"math"
	"testing"

	"gridbse/gto"
)

// kernelError returns the worst relative error of the interaction of two Gaussian
// charges, which is erf(√ρ·r)/r, over all sharpnesses ρ and distances r.
func kernelError(p precision, reach float64) float64 {
	const softest, sharpest = 0.01, 1e6
	k := newKernel(p, reach, softest, sharpest)
	var worst float64
	for rho := softest; rho <= sharpest; rho *= 1.37 {
		for r := reach; r > 1e-5; r /= 1.11 {
			var sum float64
			for _, t := range k.terms(rho) {
				variance := t.variance + 1/rho
				sum += t.weight * math.Pow(t.variance/variance, 1.5) * math.Exp(-r*r/variance)
			}
			worst = max(worst, math.Abs(sum*r/math.Erf(math.Sqrt(rho)*r)-1))
		}
	}
	return worst
}

func TestKernelHoldsAtEveryDistanceAndSharpness(t *testing.T) {
	for _, tolerance := range []float64{1e-4, 1e-6, 1e-9} {
		for _, reach := range []float64{2, 30, 3000} {
			if got := kernelError(precisionFor(tolerance, 1, gto.Molecule{}), reach); !(got < tolerance/50) {
				t.Errorf("tolerance %g, reach %g: relative error %.2g", tolerance, reach, got)
			}
		}
	}
}
