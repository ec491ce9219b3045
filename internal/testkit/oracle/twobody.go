package oracle

import (
	"math"

	"gridbse/gto"
	"gridbse/matrix"
)

// Index returns the row or column of TwoElectron for functions mu and nu, in either order.
func Index(mu, nu int) int {
	hi := max(mu, nu)
	return hi*(hi+1)/2 + min(mu, nu)
}

// TwoElectron returns every integral (μν|λσ), at row Index(μ, ν) and column
// Index(λ, σ). That takes 2N⁴ bytes.
func TwoElectron(mol gto.Molecule, basis gto.Basis) matrix.Dense {
	n := basis.Functions()
	out := matrix.New(n*(n+1)/2, n*(n+1)/2)
	pairs, scratch := shellPairs(mol, basis), new(coulomb)
	for i, bra := range pairs {
		for _, ket := range pairs[:i+1] {
			block := quartet(bra, ket, scratch)
			for r, f := range bra.functions {
				for c, g := range ket.functions {
					row, col := Index(f[0], f[1]), Index(g[0], g[1])
					out.Set(row, col, block.At(r, c))
					out.Set(col, row, block.At(r, c))
				}
			}
		}
	}
	return out
}

// quartet returns the integrals between the products of two shell pairs.
func quartet(bra, ket *shellPair, scratch *coulomb) matrix.Dense {
	block := matrix.New(len(bra.functions), len(ket.functions))
	// field holds the ket's contracted products against each of the bra's Hermite Gaussians.
	field := matrix.New(len(bra.offsets), len(ket.functions))
	gathered, line := make([]float64, len(ket.offsets)), make([]float64, len(ket.functions))
	for _, p := range bra.primitives {
		field.Zero()
		for i := range ket.primitives {
			q := &ket.primitives[i]
			sum, product := p.exponent+q.exponent, p.exponent*q.exponent
			scale := 2 * math.Pi * math.Pi * math.SqrtPi / (product * math.Sqrt(sum))
			r := scratch.derive(bra.degree+ket.degree, product/sum, scale, minus(p.centre, q.centre))
			for h, at := range bra.offsets {
				for g, shift := range ket.offsets {
					gathered[g] = ket.signs[g] * r[at+shift]
				}
				q.contract(field.Row(h), gathered)
			}
		}
		for c, coefficients := range p.hermite {
			clear(line)
			for h, e := range coefficients {
				addScaled(line, e, field.Row(h))
			}
			for k, w := range p.weights {
				addScaled(block.Row(k*len(p.hermite)+c), w, line)
			}
		}
	}
	return block
}

// contract adds to dst, for each product, the integral given for each Hermite Gaussian.
func (p *primitivePair) contract(dst, integrals []float64) {
	for c, coefficients := range p.hermite {
		var value float64
		for g, e := range coefficients {
			value += e * integrals[g]
		}
		for k, w := range p.weights {
			dst[k*len(p.hermite)+c] += w * value
		}
	}
}

func addScaled(dst []float64, scale float64, src []float64) {
	if scale == 0 {
		return
	}
	for i, x := range src {
		dst[i] += scale * x
	}
}
