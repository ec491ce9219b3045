package bse

import (
	"cmp"
	"math"
)

// tolerances is what each approximation may leave.
type tolerances struct {
	residual   float64 // hartree; the norm of each root's residual
	degeneracy float64 // hartree; roots this close count as one level
	direct     float64 // hartree; W(ij|ij) of a product of localised orbitals, or of a part of one, that W̄ drops
	exchange   float64 // an element of the polarisability that W̃ drops
}

// newTolerances derives the tolerances from the accuracy asked for and from that
// of the integrals, both as Cholesky tolerances. The degeneracy is about the error
// that the accuracy allows in a root, which covers what the truncation splits.
func newTolerances(asked, integrals float64) tolerances {
	asked = min(max(cmp.Or(asked, integrals, 1e-6), 1e-11), 1e-4)
	return tolerances{
		residual:   0.03 * math.Sqrt(asked),
		degeneracy: 2e-4 * math.Pow(max(asked, integrals)/1e-4, 0.65),
		direct:     5e-8 * math.Pow(asked/1e-4, 1.4), // a root can be off by a tenth of its square root
		exchange:   asked,
	}
}
