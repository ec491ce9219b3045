package oracle

import (
	"math"

	"gridbse/gto"
)

// expansion writes a product of two 1D Gaussians in Hermite Gaussians about their
// common centre: element [i][j][t] belongs to powers i and j and derivative t.
// The second power runs two further, for the kinetic energy.
type expansion [gto.MaxL + 1][gto.MaxL + 3][2*gto.MaxL + 4]float64

// expand returns the expansion for exponents a and b at places xa and xb, up to powers la and lb.
func expand(a, b, xa, xb float64, la, lb int) *expansion {
	var e expansion
	p, d := a+b, xb-xa
	e[0][0][0] = math.Exp(-a * b / p * d * d)
	raise := func(dst, src []float64, shift float64, degree int) {
		for t := range degree + 1 {
			dst[t] = shift*src[t] + float64(t+1)*src[t+1]
			if t > 0 {
				dst[t] += src[t-1] / (2 * p)
			}
		}
	}
	for i := range la + 1 {
		if i > 0 {
			raise(e[i][0][:], e[i-1][0][:], b/p*d, i)
		}
		for j := 1; j <= lb; j++ {
			raise(e[i][j][:], e[i][j-1][:], -a/p*d, i+j)
		}
	}
	return &e
}

// Hermite derivatives (t, u, v) are stored at t·strideT + u·strideU + v, so that
// adding derivatives adds offsets.
const (
	strideU = maxOrder + 1
	strideT = strideU * strideU
)

// derivatives lists every (t, u, v) of total degree at most l.
func derivatives(l int) [][3]int {
	var list [][3]int
	for t := 0; t <= l; t++ {
		for u := 0; t+u <= l; u++ {
			for v := 0; t+u+v <= l; v++ {
				list = append(list, [3]int{t, u, v})
			}
		}
	}
	return list
}

// coulomb is the scratch space for the derivatives of the Boys function.
type coulomb struct {
	f      [maxOrder + 1]float64
	levels [2][strideT * strideU]float64
}

// derive returns the derivatives of scale·F₀(alpha·|r|²) up to total degree l.
func (c *coulomb) derive(l int, alpha, scale float64, r [3]float64) []float64 {
	boys(alpha*(r[0]*r[0]+r[1]*r[1]+r[2]*r[2]), c.f[:l+1])
	for n := range l + 1 {
		c.f[n] *= scale
		scale *= -2 * alpha
	}
	for n := l; n >= 0; n-- {
		dst, src := &c.levels[n%2], &c.levels[1-n%2]
		step := func(at, stride, order int, x float64) {
			dst[at] = x * src[at-stride]
			if order > 1 {
				dst[at] += float64(order-1) * src[at-2*stride]
			}
		}
		dst[0] = c.f[n]
		for t := 0; t <= l-n; t++ {
			if t > 0 {
				step(t*strideT, strideT, t, r[0])
			}
			for u := 0; t+u <= l-n; u++ {
				if u > 0 {
					step(t*strideT+u*strideU, strideU, u, r[1])
				}
				for v := 1; t+u+v <= l-n; v++ {
					step(t*strideT+u*strideU+v, 1, v, r[2])
				}
			}
		}
	}
	return c.levels[0][:]
}

func minus(a, b [3]float64) [3]float64 { return [3]float64{a[0] - b[0], a[1] - b[1], a[2] - b[2]} }
