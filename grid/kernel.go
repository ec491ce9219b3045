package grid

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"gridbse/internal/arith/linalg"
	"gridbse/matrix"
)

// term is weight·exp(−r²/variance), a rank-1 tensor.
type term struct {
	weight, variance float64
	// logSize is the logarithm of the most that the term gives between unit charges of the sharpness it serves.
	logSize float64
}

// kernel is the Newton kernel as a canonical tensor: the trapezoid rule in u for
//
//	1/r = (2/√π) ∫ exp(−t²r²) dt,  t = t₀·sinh u.
//
// Two densities with exponents p and q see the kernel only through their
// sharpness ρ = pq/(p+q). To them the endless terms with t² > ρ are nearly delta
// functions, and a Gauss rule merges those into a few.
type kernel struct {
	bySharpness [][]term // entry i serves ρ ≤ 2^(first+i)
	first       int
}

// newKernel serves distances up to diameter, and sharpnesses from softest to sharpest.
func newKernel(p precision, diameter, softest, sharpest float64) *kernel {
	rule := sinhRule(uniformReach/(diameter+math.Sqrt(2/softest)), p.step, sharpest)
	k := &kernel{first: ceilLog2(softest)}
	for level := k.first; level <= ceilLog2(sharpest); level++ {
		k.bySharpness = append(k.bySharpness, shortened(rule, math.Ldexp(1, level), p.tail))
	}
	return k
}

// uniformReach is t₀ times the longest distance, the densities' widths included. The rule is uniform below t₀.
const uniformReach = 1.3

// sinhRule returns the terms of the trapezoid rule that densities up to some sharpness can feel.
func sinhRule(t0, step, sharpest float64) (rule []term) {
	// What lies beyond t adds about ρ/t² of the whole.
	for u := step / 2; t0*math.Sinh(u) < 1e9*math.Sqrt(sharpest); u += step {
		t := t0 * math.Sinh(u)
		rule = append(rule, term{weight: 2 / math.SqrtPi * t0 * math.Cosh(u) * step, variance: 1 / (t * t)})
	}
	return rule
}

// shortened returns the rule for densities of at most some sharpness, with so many terms for its narrow ones.
func shortened(rule []term, sharpness float64, tail int) []term {
	wide := 0
	for rule[wide].variance*sharpness > 1 {
		wide++
	}
	terms := append(rule[:wide:wide], merge(rule[wide:], tail, sharpness/2)...)
	for i := range terms {
		t := &terms[i]
		t.logSize = math.Log(t.weight) - 1.5*math.Log1p(1/(t.variance*sharpness))
	}
	return terms
}

// terms returns the terms for densities of at most some sharpness, widest first.
func (k *kernel) terms(sharpness float64) []term {
	return k.bySharpness[min(max(ceilLog2(sharpness)-k.first, 0), len(k.bySharpness)-1)]
}

func (k *kernel) rank() int { return len(k.bySharpness[len(k.bySharpness)-1]) }

// merge replaces terms by n. Between densities of a sharpness near shift, a term
// gives weight·z^(3/2) times a smooth function of z = 1/(t²+shift), so the best n
// are the Gauss rule of that measure in z, which the Lanczos recurrence finds.
func merge(terms []term, n int, shift float64) []term {
	z, start := make([]float64, len(terms)), make([]float64, len(terms))
	for i, t := range terms {
		z[i] = shift / (1/t.variance + shift)
		start[i] = math.Sqrt(t.weight * math.Pow(z[i], 1.5))
	}
	mass := floats.Dot(start, start)
	jacobi, polynomials := matrix.New(n, n), matrix.New(n+1, len(terms))
	floats.ScaleTo(polynomials.Row(0), 1/math.Sqrt(mass), start)
	for i := range n {
		next := floats.MulTo(polynomials.Row(i+1), z, polynomials.Row(i))
		for range 2 {
			for j := range i + 1 {
				overlap := floats.Dot(next, polynomials.Row(j))
				jacobi.Set(i, j, jacobi.At(i, j)+overlap)
				floats.AddScaled(next, -overlap, polynomials.Row(j))
			}
		}
		floats.Scale(1/floats.Norm(next, 2), next)
	}
	nodes, vectors, err := linalg.Eigh(jacobi)
	if err != nil {
		return terms // as exact, only slower
	}
	merged := make([]term, n)
	for i, node := range nodes {
		share := vectors.At(i, 0) * vectors.At(i, 0)
		merged[n-1-i] = term{weight: mass * share / math.Pow(node, 1.5), variance: node / (shift * (1 - node))}
	}
	return merged
}

// ceilLog2 returns the least e with x < 2ᵉ, for a normal positive x.
func ceilLog2(x float64) int { return int(math.Float64bits(x)>>52) - 1022 }
