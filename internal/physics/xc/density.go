package xc

import "math"

// leastDensity, in bohr⁻³, is the density below which a point is skipped: it holds no
// energy, and the derivatives of a functional grow without bound there.
const leastDensity = 1e-12

// leastSpinDensity stands for the density of a spin that has none at a point.
const leastSpinDensity = 1e-18

// density is what the functionals depend on at one point.
type density struct {
	spin [2]number // ρ↑ and ρ↓
	// sigma holds ∇ρ↑·∇ρ↑, ∇ρ↑·∇ρ↓ and ∇ρ↓·∇ρ↓.
	sigma [3]number

	// These follow from the above, and several functionals use each.
	total, root number    // ρ, and its cube root
	spinRoot    [2]number // the cube roots of ρ↑ and ρ↓
}

// derive fills in what follows from the spin densities.
func (d *density) derive() {
	for s := range d.spin {
		d.spin[s].Real = max(d.spin[s].Real, leastSpinDensity)
	}
	d.total = d.spin[0].plus(d.spin[1])
	d.root = d.total.cbrt()
	if d.spin[0] == d.spin[1] {
		d.spinRoot[0] = d.root.scaled(1 / cbrt2)
		d.spinRoot[1] = d.spinRoot[0]
		return
	}
	d.spinRoot = [2]number{d.spin[0].cbrt(), d.spin[1].cbrt()}
}

var cbrt2 = math.Cbrt(2)

// radius returns rₛ, that of a sphere which holds one electron.
func (d *density) radius() number { return d.root.inverse().scaled(unitRadius) }

var unitRadius = math.Cbrt(3 / (4 * math.Pi))

// squaredGradient returns |∇ρ|².
func (d *density) squaredGradient() number {
	return d.sigma[0].plus(d.sigma[1].scaled(2)).plus(d.sigma[2])
}

// polarisation returns ζ = (ρ↑ − ρ↓)/ρ.
func (d *density) polarisation() number { return d.spin[0].minus(d.spin[1]).over(d.total) }

// polarisationRoots returns the cube roots of 1 + ζ and 1 − ζ.
func (d *density) polarisationRoots() (up, down number) {
	scale := d.root.inverse().scaled(cbrt2)
	return d.spinRoot[0].times(scale), d.spinRoot[1].times(scale)
}

// spinInterpolation returns f(ζ) = ((1+ζ)^(4/3) + (1−ζ)^(4/3) − 2)/(2^(4/3) − 2).
func (d *density) spinInterpolation() number {
	up, down := d.polarisationRoots()
	return up.squared().squared().plus(down.squared().squared()).shifted(-2).scaled(1 / (2*cbrt2 - 2))
}
