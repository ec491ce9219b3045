package grid

import (
	"math"
	"slices"

	"gridbse/internal/arith/linalg"
	"gridbse/internal/fault"
	"gridbse/matrix"
)

// channel holds the auxiliary densities of one atom and one angular momentum l. Each is
// a solid harmonic S times a radial part, which is a column of the three matrices:
//
//	density   S·Σₖ (constant(k) + quadratic(k)·r²)·exp(−rungₖ·r²)
//	potential S·Σₖ potential(k)·exp(−exponentₖ·r²)
//
// The exponents are those of the ladder's far terms, followed by its rungs.
type channel struct {
	l                              int
	constant, quadratic, potential matrix.Dense
}

// radials returns the number of radial parts.
func (c *channel) radials() int { return c.potential.Cols }

// ladder spans the potentials of all densities on one atom. Each rung is a potential
// S·exp(−rung·r²), whose density follows from Poisson's equation and has no multipole. One
// more density, S·exp(−rungs[0]·r²), carries the multipole; the kernel turns it into the far terms.
type ladder struct {
	rungs []float64 // exponents in a geometric series, ascending
	far   []term    // for l = 0
	// radii and measure are a trapezoid rule in ln r, for ∫ r² dr. It serves only to choose the densities.
	radii, measure []float64
	gaussians      matrix.Dense // far terms and rungs × radii
}

const (
	// ladderOverhang is the factor by which the rungs reach past the atom's own products, at either end.
	ladderOverhang = 3
	// ladderRidge keeps the coefficients small where the rungs are dependent to rounding.
	ladderRidge = 1e-14
	// trimmedShare is the share of the target that leaving out the sharpest rungs may cost.
	trimmedShare = 0.1
	// radialStep is the step in ln r that reaches rounding for every l.
	radialStep = 0.09
)

// rungRatio returns the ratio of neighbouring rungs. What the ladder misses of a product's self-repulsion
// falls as exp(−π²/ln ratio). It lowers the energy, and most of all that of a core, by its charge squared.
func rungRatio(target float64, charge, highestL int) float64 {
	const (
		missed   = 8 // hartree, for each squared charge
		forEachL = 6 // past d: the products are thin shells, which Gaussians fit less well
	)
	z := float64(max(charge, leastCharge))
	return math.Exp(math.Pi * math.Pi / math.Log(missed*z*z*math.Pow(forEachL, float64(max(highestL-2, 0)))/min(target, loosest)))
}

func (g *Grid) newLadder(shells []*shell, ratio float64) *ladder {
	softest, sharpest := math.Inf(1), 0.0
	for _, s := range shells {
		softest, sharpest = min(softest, 2*slices.Min(s.exponents)), max(sharpest, 2*slices.Max(s.exponents))
	}
	d := new(ladder)
	for rung := softest / ladderOverhang; rung < sharpest*ladderOverhang*ratio; rung *= ratio {
		d.rungs = append(d.rungs, rung)
	}
	lowest := d.rungs[0]
	for _, t := range g.kernel.terms(lowest) {
		d.far = append(d.far, term{weight: t.weight * math.Pow(math.Pi/(lowest+1/t.variance), 1.5), variance: t.variance + 1/lowest})
	}
	// The limits leave out less than rounding of the sharpest and of the widest density.
	for r := 1e-6 / math.Sqrt(sharpest); r*r*lowest < 80; r *= math.Exp(radialStep) {
		d.radii, d.measure = append(d.radii, r), append(d.measure, radialStep*r*r*r)
	}
	d.gaussians = matrix.New(len(d.far)+len(d.rungs), len(d.radii))
	for k := range d.gaussians.Rows {
		for i, r := range d.radii {
			d.gaussians.Set(k, i, decayed(d.exponent(k)*r*r))
		}
	}
	return d
}

// decayed returns exp(−x), or 0 where products of it would be slow subnormal numbers.
func decayed(x float64) float64 {
	if x > 100 {
		return 0
	}
	return math.Exp(-x)
}

// exponent returns that of a far term, or past those of a rung.
func (d *ladder) exponent(k int) float64 {
	if k < len(d.far) {
		return 1 / d.far[k].variance
	}
	return d.rungs[k-len(d.far)]
}

// members returns the ladder's own densities for l: the multipole, and one for each of the first rungs.
func (d *ladder) members(l, rungs int) channel {
	c := channel{l, matrix.New(rungs, rungs+1), matrix.New(rungs, rungs+1), matrix.New(len(d.far)+rungs, rungs+1)}
	c.constant.Set(0, 0, 1)
	for k, t := range d.far {
		c.potential.Set(k, 0, t.weight*math.Pow(t.variance*d.rungs[0], -float64(l)))
	}
	for k, rung := range d.rungs[:rungs] {
		c.potential.Set(len(d.far)+k, k+1, 1)
		c.constant.Set(k, k+1, rung*float64(2*l+3)/(2*math.Pi))
		c.quadratic.Set(k, k+1, -rung*rung/math.Pi)
	}
	return c
}

// span returns the fewest densities of angular momentum l that leave of each product's
// self-repulsion less than the target. The rows of products are radial parts at the radii, divided by rˡ.
// The densities are orthogonal in the Coulomb metric, and each is as large as its greatest share in a product.
func (d *ladder) span(l int, products matrix.Dense, target float64) (channel, error) {
	all := d.members(l, len(d.rungs))
	potentials, onRungs := linalg.Mul(linalg.T, linalg.N, all.potential, d.gaussians), d.gaussians.RowRange(len(d.far), d.gaussians.Rows)
	densities, quadratic := linalg.Mul(linalg.T, linalg.N, all.constant, onRungs), linalg.Mul(linalg.T, linalg.N, all.quadratic, onRungs)
	for i, r := range d.radii {
		weight := d.measure[i] * math.Pow(r, float64(2*l))
		for k := range potentials.Rows {
			potentials.Row(k)[i] *= weight
			densities.Row(k)[i] += r * r * quadratic.At(k, i)
		}
	}
	metric, shares := linalg.Mul(linalg.N, linalg.T, potentials, densities), linalg.Mul(linalg.N, linalg.T, potentials, products)
	for k := range metric.Rows {
		metric.Row(k)[k] *= 1 + ladderRidge
	}
	if !linalg.Cholesky(metric) {
		return channel{}, fault.Numerical("the densities of an atom are dependent to rounding; use a larger --cholesky-tol")
	}
	linalg.SolveLeft(linalg.N, metric, shares)
	members := max(rowsNeeded(shares, trimmedShare*target), 2)
	shares = shares.RowRange(0, members)

	_, axes, err := linalg.Eigh(linalg.Mul(linalg.N, linalg.T, shares, shares))
	if err != nil {
		return channel{}, err
	}
	descending := upTo(members)
	slices.Reverse(descending)
	axes = linalg.Rows(axes, descending)
	shares = linalg.Mul(linalg.N, linalg.N, axes, shares)
	mixture := matrix.New(members, rowsNeeded(shares, target))
	if mixture.Cols == 0 {
		return channel{l: l}, nil
	}
	for a := range mixture.Cols {
		size := max(slices.Max(shares.Row(a)), -slices.Min(shares.Row(a)))
		for k, x := range axes.Row(a) {
			mixture.Set(k, a, size*x)
		}
	}
	linalg.SolveLeft(linalg.T, metric.View(0, 0, members, members), mixture)
	kept := d.members(l, members-1)
	mixed := func(m matrix.Dense) matrix.Dense { return linalg.Mul(linalg.N, linalg.N, m, mixture) }
	return channel{l, mixed(kept.constant), mixed(kept.quadratic), mixed(kept.potential)}, nil
}

// rowsNeeded returns the fewest leading rows after which no column has a sum of squares above the bound.
func rowsNeeded(m matrix.Dense, bound float64) int {
	rest := make([]float64, m.Cols)
	for rows := m.Rows; rows > 0; rows-- {
		for j, x := range m.Row(rows - 1) {
			if rest[j] += x * x; rest[j] > bound {
				return rows
			}
		}
	}
	return 0
}
