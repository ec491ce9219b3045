package xc

import "math"

// slaterFactor is −(3/2)(3/4π)^(1/3): one spin of a uniform gas has this times ρ^(4/3).
var slaterFactor = -1.5 * unitRadius

// exchange sums ρ^(4/3)·factor(x²) over the spins, where x = |∇ρ|/ρ^(4/3) for that spin.
func exchange(d *density, factor func(squared number) number) number {
	// A gradient of exactly 0 would give the root in Becke's formula no derivative.
	const leastSquare = 1e-30
	spin := func(s int) number {
		uniform := d.spin[s].times(d.spinRoot[s])
		return uniform.times(factor(d.sigma[2*s].over(uniform.squared()).shifted(leastSquare)))
	}
	if d.spin[0] == d.spin[1] && d.sigma[0] == d.sigma[2] {
		return spin(0).scaled(2)
	}
	return spin(0).plus(spin(1))
}

// slater is the exchange of the uniform electron gas.
func slater(d *density) number {
	return exchange(d, func(number) number { return constant(slaterFactor) })
}

// becke88 is Becke's exchange (Phys. Rev. A 38, 3098, 1988), with Slater's in it.
func becke88(d *density) number {
	const beta = 0.0042
	return exchange(d, func(squared number) number {
		x := squared.sqrt()
		return squared.scaled(-beta).over(x.times(x.asinh()).scaled(6 * beta).shifted(1)).shifted(slaterFactor)
	})
}

// pbeBeta is the coefficient of the gradient expansion of correlation, which also fixes PBE's exchange.
const pbeBeta = 0.06672455060314922

// squaredSPerX turns x² into PBE's s².
var squaredSPerX = 1 / (4 * math.Pow(6*math.Pi*math.Pi, 2.0/3))

// pbeExchange is the exchange of Perdew, Burke and Ernzerhof (Phys. Rev. Lett. 77, 3865, 1996).
func pbeExchange(d *density) number {
	const kappa, mu = 0.804, pbeBeta * math.Pi * math.Pi / 3
	return exchange(d, func(squared number) number {
		enhancement := squared.scaled(mu / kappa * squaredSPerX).shifted(1).inverse().scaled(-kappa).shifted(1 + kappa)
		return enhancement.scaled(slaterFactor)
	})
}
