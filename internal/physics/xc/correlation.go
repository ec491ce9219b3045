package xc

import "math"

// perdewWangFit is the function G(rₛ) of Perdew and Wang (Phys. Rev. B 45, 13244, 1992).
type perdewWangFit struct {
	a, alpha float64
	beta     [4]float64
}

// The fits for the unpolarised gas, the polarised gas, and minus the spin stiffness.
var (
	unpolarisedFit = perdewWangFit{0.0310907, 0.21370, [4]float64{7.5957, 3.5876, 1.6382, 0.49294}}
	polarisedFit   = perdewWangFit{0.01554535, 0.20548, [4]float64{14.1189, 6.1977, 3.3662, 0.62517}}
	stiffnessFit   = perdewWangFit{0.0168869, 0.11125, [4]float64{10.357, 3.6231, 0.88026, 0.49671}}
)

func (g perdewWangFit) at(radius number) number {
	root, series := radius.sqrt(), constant(0)
	for k := len(g.beta) - 1; k >= 0; k-- {
		series = series.shifted(g.beta[k]).times(root)
	}
	return radius.scaled(g.alpha).shifted(1).times(series.scaled(2 * g.a).inverse().log1p()).scaled(-2 * g.a)
}

// uniformCorrelation returns Perdew and Wang's correlation energy for each electron.
func uniformCorrelation(d *density) number {
	radius := d.radius()
	unpolarised := unpolarisedFit.at(radius)
	if d.spin[0] == d.spin[1] {
		return unpolarised
	}
	curvature := 8 / (9 * (2*cbrt2 - 2)) // f″(0)
	fourth := d.polarisation().squared().squared()
	stiff := stiffnessFit.at(radius).times(fourth.shifted(-1)).scaled(1 / curvature)
	return unpolarised.plus(d.spinInterpolation().times(stiff.plus(polarisedFit.at(radius).minus(unpolarised).times(fourth))))
}

// perdewWang is the local correlation of Perdew and Wang.
func perdewWang(d *density) number { return d.total.times(uniformCorrelation(d)) }

// squaredTFactor is π/(16·(3π²)^(1/3)): PBE's t² is this times |∇ρ|²/(φ²ρ^(7/3)).
var squaredTFactor = math.Pi / (16 * math.Cbrt(3*math.Pi*math.Pi))

// pbeCorrelation is the correlation of Perdew, Burke and Ernzerhof.
func pbeCorrelation(d *density) number {
	const gamma = (1 - math.Ln2) / (math.Pi * math.Pi)
	up, down := d.polarisationRoots()
	phi := up.squared().plus(down.squared()).scaled(0.5)
	scale, uniform := phi.squared().times(phi).scaled(gamma), uniformCorrelation(d)
	squaredT := d.squaredGradient().over(phi.times(d.total).squared().times(d.root)).scaled(squaredTFactor * pbeBeta / gamma)
	at := squaredT.over(uniform.over(scale).scaled(-1).expm1())
	gradient := squaredT.times(at.shifted(1)).over(at.times(at.shifted(1)).shifted(1)).log1p()
	return d.total.times(uniform.plus(scale.times(gradient)))
}

// voskoFit is the interpolation of Vosko, Wilk and Nusair (Can. J. Phys. 58, 1200, 1980) in x = √rₛ.
type voskoFit struct{ a, b, c, x0 float64 }

func (v voskoFit) at(x number) number {
	q, quadratic := math.Sqrt(4*v.c-v.b*v.b), x.times(x.shifted(v.b)).shifted(v.c)
	angle := x.scaled(2).shifted(v.b).inverse().scaled(q).atan().scaled(2 / q)
	first := x.squared().over(quadratic).log().plus(angle.scaled(v.b))
	second := x.shifted(-v.x0).squared().over(quadratic).log().plus(angle.scaled(v.b + 2*v.x0))
	return first.minus(second.scaled(v.b * v.x0 / (v.x0*(v.x0+v.b) + v.c))).scaled(v.a)
}

// voskoRPA is their fit to the random-phase approximation, which is the one in Gaussian's B3LYP.
func voskoRPA(d *density) number {
	x := d.radius().sqrt()
	energy := voskoFit{0.0310907, 13.0720, 42.7198, -0.409286}.at(x)
	if d.spin[0] != d.spin[1] {
		polarised := voskoFit{0.01554535, 20.1231, 101.578, -0.743294}.at(x)
		energy = energy.plus(d.spinInterpolation().times(polarised.minus(energy)))
	}
	return d.total.times(energy)
}

// lypKinetic is 2^(11/3) times the Thomas-Fermi constant.
var lypKinetic = math.Pow(2, 11.0/3) * 0.3 * math.Pow(3*math.Pi*math.Pi, 2.0/3)

// leeYangParr is the correlation of Lee, Yang and Parr (Phys. Rev. B 37, 785, 1988), in the form
// without second derivatives of Miehlich, Savin, Stoll and Preuss (Chem. Phys. Lett. 157, 200, 1989).
func leeYangParr(d *density) number {
	const a, b, c, dd = 0.04918, 0.132, 0.2533, 0.349
	up, down, squaredGradient := d.spin[0], d.spin[1], d.squaredGradient()
	inverseRoot := d.root.inverse()
	damping := inverseRoot.scaled(dd).shifted(1).inverse()
	omega := inverseRoot.scaled(-c).exp().times(damping).times(d.root).over(d.total.squared().squared())
	delta := inverseRoot.times(damping.scaled(dd).shifted(c))

	kinetic := up.times(d.spinRoot[0]).squared().plus(down.times(d.spinRoot[1]).squared()).scaled(lypKinetic)
	weighted := up.times(d.sigma[0]).plus(down.times(d.sigma[2])).over(d.total)
	paired := kinetic.
		plus(delta.scaled(-7.0 / 18).shifted(47.0 / 18).times(squaredGradient)).
		minus(delta.scaled(-1.0 / 18).shifted(2.5).times(d.sigma[0].plus(d.sigma[2]))).
		minus(delta.shifted(-11).scaled(1.0 / 9).times(weighted))
	rest := d.total.squared().times(d.sigma[1]).scaled(4.0 / 3).plus(up.squared().times(d.sigma[2])).plus(down.squared().times(d.sigma[0]))
	product := up.times(down)
	return product.times(damping).over(d.total).scaled(-4 * a).minus(omega.times(product.times(paired).minus(rest)).scaled(a * b))
}
