package bse

import (
	"context"

	"gridbse/internal/physics/xc"
	"gridbse/internal/solver/response/terms"
)

// newCorrelation returns K(ia, jb) = ∫ φᵢφₐ·f·φⱼφ_b, where f is the second derivative of the
// local correlation energy at the density of all occupied orbitals. In a closed shell
// f is f↑↑ + f↑↓ for singlets and f↑↑ − f↑↓ for triplets. K is applied on atom-centred
// points and never stored.
func (b *builder) newCorrelation(ctx context.Context) (terms.WithDiagonal, error) {
	return xc.NewKernel(ctx, b.in.Molecule, b.in.Basis, b.tolerance.asked, b.full, b.opts.Frozen, b.opts.Spin == Triplet)
}

func (c costs) correlation() cost {
	if c.opts.Correlation != LDACorrelation {
		return cost{}
	}
	holes := 0
	for _, b := range c.pairs {
		holes += b.Holes
	}
	bytes, flops := xc.KernelSize(*c.molecule, c.tolerance.asked, c.functions, holes)
	return cost{held: float64(bytes), productFlops: flops}
}
