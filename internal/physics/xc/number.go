package xc

import (
	"math"

	"gonum.org/v1/gonum/num/hyperdual"
)

// number carries a value with its derivatives along two directions, and their mixed
// second derivative. So a functional is written once, as an energy density.
type number hyperdual.Number

func constant(x float64) number { return number{Real: x} }

func (a number) plus(b number) number {
	return number(hyperdual.Add(hyperdual.Number(a), hyperdual.Number(b)))
}

func (a number) minus(b number) number {
	return number(hyperdual.Sub(hyperdual.Number(a), hyperdual.Number(b)))
}

func (a number) times(b number) number {
	return number(hyperdual.Mul(hyperdual.Number(a), hyperdual.Number(b)))
}

func (a number) scaled(x float64) number { return number(hyperdual.Scale(x, hyperdual.Number(a))) }

func (a number) shifted(x float64) number { return a.plus(constant(x)) }
func (a number) over(b number) number     { return a.times(b.inverse()) }
func (a number) squared() number          { return a.times(a) }

// through applies a function whose value and first two derivatives at a are given.
// Roots go through it, since those of package hyperdual take three slow powers each.
func (a number) through(f, slope, curvature float64) number {
	return number{Real: f, E1mag: slope * a.E1mag, E2mag: slope * a.E2mag, E1E2mag: slope*a.E1E2mag + curvature*a.E1mag*a.E2mag}
}

// power applies xᵖ, whose value f is given.
func (a number) power(p, f float64) number {
	inverse := 1 / a.Real
	return a.through(f, p*f*inverse, p*(p-1)*f*inverse*inverse)
}

func (a number) inverse() number { return a.power(-1, 1/a.Real) }
func (a number) sqrt() number    { return a.power(0.5, math.Sqrt(a.Real)) }
func (a number) cbrt() number    { return a.power(1.0/3, math.Cbrt(a.Real)) }

func (a number) log() number   { return number(hyperdual.Log(hyperdual.Number(a))) }
func (a number) exp() number   { return number(hyperdual.Exp(hyperdual.Number(a))) }
func (a number) atan() number  { return number(hyperdual.Atan(hyperdual.Number(a))) }
func (a number) asinh() number { return number(hyperdual.Asinh(hyperdual.Number(a))) }

// log1p returns log(1 + a), and expm1 exp(a) − 1, without losing a small a.
func (a number) log1p() number {
	inverse := 1 / (1 + a.Real)
	return a.through(math.Log1p(a.Real), inverse, -inverse*inverse)
}

func (a number) expm1() number {
	f := math.Expm1(a.Real)
	return a.through(f, f+1, f+1)
}
