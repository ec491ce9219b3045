package basissets

import (
	"math"
	"slices"

	"gridbse/gto"
	"gridbse/internal/arith/linalg"
	"gridbse/internal/input/textfile"
	"gridbse/internal/physics/ecp"
)

// localPart takes the place of an angular momentum for the part of a potential that has no projector.
const localPart = -1

// potential is a core potential while it is read.
type potential struct {
	gto.Potential
	counted bool  // whether Electrons was given
	parts   []int // those that were given
}

// addPart stores the local part or a projector. Each row is a power, an exponent and a coefficient.
func (p *potential) addPart(at place, l int, rows [][]float64) error {
	if slices.Contains(p.parts, l) {
		return at.Errorf("this part of the core potential is given twice; keep one")
	}
	if len(rows) > ecp.MaxTerms {
		return tooManyTerms(at)
	}
	p.parts = append(p.parts, l)
	var terms []gto.PotentialTerm
	for _, row := range rows {
		if row[0] != math.Trunc(row[0]) || math.Abs(row[0]) > math.MaxInt16 {
			return at.Errorf("a term of the core potential has the power %g; write a small whole number, then the exponent and the coefficient", row[0])
		}
		if row[2] != 0 {
			terms = append(terms, gto.PotentialTerm{Power: int(row[0]), Exponent: row[1], Coefficient: row[2]})
		}
	}
	switch {
	case l == localPart:
		p.Local = terms
	case terms != nil:
		p.Projected = append(p.Projected, make([][]gto.PotentialTerm, max(l+1-len(p.Projected), 0))...)
		p.Projected[l] = terms
	}
	return nil
}

func tooManyTerms(at place) error {
	return at.Errorf("a part of the core potential is past the limit of %d terms; use another potential", ecp.MaxTerms)
}

// readTerm reads a row of a potential, which may have up to most numbers.
func readTerm(numbers *textfile.Numbers, line textfile.Line, most int) ([]float64, error) {
	if n := len(line.Fields); n < 3 || n > most {
		return nil, line.Errorf("%s is no term of a core potential; write its power, exponent and coefficient", textfile.Quote(line.Text))
	}
	return numbers.Read(line, line.Fields)
}

// leastCoreShare parts all-electron sets from those that are made for a core potential. Past
// krypton, NWChem's library has shares of at least 0.959 for the first, and at most 0.911 for
// the second, which the small-core sets of the lanthanides reach.
const leastCoreShare = 0.94

// lacksCore reports whether the s functions cannot describe the element's 1s orbital.
func lacksCore(e gto.Element, radials []radial) bool {
	return e > 2 && coreShare(e, radials) < leastCoreShare
}

// coreShare returns the part of exp(−Z·r) that lies in the span of the s functions. The
// integrals are sums on radii that are evenly spaced in ln r.
func coreShare(e gto.Element, radials []radial) float64 {
	const (
		points, first, step = 100, 1e-5, 0.17 // up to 200 bohr
		dependent           = 1e-6            // the norm of a function's new part, below which it adds nothing
	)
	sampled := func(f func(r float64) float64) []float64 {
		values := make([]float64, points)
		for k, r, ratio := 0, first, math.Exp(step); k < points; k, r = k+1, r*ratio {
			values[k] = r * math.Sqrt(r) * f(r)
		}
		normalise(values)
		return values
	}
	core := sampled(func(r float64) float64 { return math.Exp(-float64(e) * r) })
	var share float64
	var span [][]float64
	for _, s := range withL(radials, 0) {
		shell := generalContraction([]radial{s})
		w := shell.Weights()[0]
		v := sampled(func(r float64) (sum float64) {
			for p, a := range shell.Exponents {
				sum += w[p] * math.Exp(-a*r*r)
			}
			return sum
		})
		for _, u := range span {
			linalg.Axpy(-linalg.Dot(u, v), u, v)
		}
		if normalise(v) > dependent {
			overlap := linalg.Dot(v, core)
			span, share = append(span, v), share+overlap*overlap
		}
	}
	return share
}

// normalise scales v to length 1, and returns the length that it had.
func normalise(v []float64) float64 {
	length := math.Sqrt(linalg.Dot(v, v))
	for i := range v {
		v[i] /= length
	}
	return length
}
