package grid

import (
	"cmp"
	"math"
	"slices"

	"gridbse/gto"
	"gridbse/internal/arith/tile"
)

// maxDegree is that of the product of two functions, and two more for an auxiliary density.
const maxDegree = 2*gto.MaxL + 2

// primitive is the family of rank-1 tensors fᵢ(x)·fⱼ(y)·fₖ(z), its components, where
//
//	fₙ(x) ∝ ξⁿ·exp(−ξ²),  ξ = √exponent·(x − centre),  ∫|fₙ| dx = 1.
//
// The product of two primitive Gaussians of any angular parts is a sum of them.
// A point charge has an infinite exponent.
type primitive struct {
	exponent float64
	centre   [3]float64
	degree   int // the largest i+j+k
	// targets lists, for each component, the densities that hold it and its coefficients there.
	targets [][]tile.Target
	weights [3][maxDegree + 1]float64 // the largest coefficient that each fₙ has
	weight  float64                   // the largest of those
}

// powers lists (i, j, k) for each component, by rising degree.
var powers = func() (all [][3]int) {
	for degree := range maxDegree + 1 {
		for i := degree; i >= 0; i-- {
			for k := range degree - i + 1 {
				all = append(all, [3]int{i, degree - i - k, k})
			}
		}
	}
	return all
}()

// components returns the number of components of at most some degree.
func components(degree int) int { return (degree + 1) * (degree + 2) * (degree + 3) / 6 }

// componentIndex is the inverse of powers.
func componentIndex(i, j, k int) int { return components(i+j+k-1) + (j+k)*(j+k+1)/2 + k }

// absoluteMoments holds ∫|ξ|ⁿ·exp(−ξ²) dξ = Γ((n+1)/2).
var absoluteMoments = func() (m [maxDegree + 1]float64) {
	for n := range m {
		m[n] = math.Gamma(float64(n+1) / 2)
	}
	return m
}()

// add gives a component more targets.
func (p *primitive) add(component int, targets []tile.Target) {
	n := powers[component]
	p.degree = max(p.degree, n[0]+n[1]+n[2])
	if missing := components(p.degree) - len(p.targets); missing > 0 {
		p.targets = append(p.targets, make([][]tile.Target, missing)...)
	}
	var largest float64
	for _, t := range targets {
		largest = max(largest, math.Abs(t.Weight))
	}
	p.weight = max(p.weight, largest)
	for axis := range 3 {
		p.weights[axis][n[axis]] = max(p.weights[axis][n[axis]], largest)
	}
	if p.targets[component] == nil {
		p.targets[component] = slices.Clip(targets)
	} else {
		p.targets[component] = append(p.targets[component], targets...)
	}
}

// shift holds the coefficient of ξⁿ in (x−A)ⁱ(x−B)ʲ at [i][j][n]. There is room for a derivative on each side.
type shift [gto.MaxL + 2][gto.MaxL + 2][maxDegree + 3]float64

// fill sets s up to the powers la and lb, for x−A = width·ξ + toA and x−B = width·ξ + toB.
func (s *shift) fill(la, lb int, width, toA, toB float64) {
	raise := func(dst, src *[maxDegree + 3]float64, degree int, offset float64) {
		var lower float64
		for n := range degree {
			dst[n], lower = lower+offset*src[n], width*src[n]
		}
		dst[degree] = lower
	}
	s[0][0][0] = 1
	for i := range la + 1 {
		if i > 0 {
			raise(&s[i][0], &s[i-1][0], i, toA)
		}
		for j := 1; j <= lb; j++ {
			raise(&s[i][j], &s[i][j-1], i+j, toB)
		}
	}
}

// primitives expands pair densities; the row of a target is the density's place in pairs.
func (g *Grid) primitives(pairs []int) []*primitive {
	places := upTo(len(pairs))
	slices.SortFunc(places, func(i, j int) int { return cmp.Compare(pairs[i], pairs[j]) })
	atomPairs := runs(len(places), func(i, j int) bool { return g.atomsOf(pairs[places[i]]) == g.atomsOf(pairs[places[j]]) })
	found := make([][]*primitive, len(atomPairs))
	for n := range atomPairs {
		e := expander{Grid: g, pairs: pairs, known: map[[2]float64]*primitive{}}
		own := places[atomPairs[n][0]:atomPairs[n][1]]
		for _, r := range runs(len(own), func(i, j int) bool { return g.owners[pairs[own[i]]] == g.owners[pairs[own[j]]] }) {
			e.expandShellPair(own[r[0]:r[1]])
		}
		found[n] = e.found
	}
	return slices.Concat(found...)
}

// expander expands the densities of one pair of atoms. Shells that share exponents share primitives.
type expander struct {
	*Grid
	pairs []int
	known map[[2]float64]*primitive // by the two exponents
	found []*primitive

	shifts       [3]shift
	scratch      []product
	coefficients []float64 // component × density
	store        []tile.Target
}

// expandShellPair expands the densities at some places of the list, which are of one shell pair.
func (e *expander) expandShellPair(places []int) {
	s := e.shellPairOf(e.pairs[places[0]])
	count := components(s.a.l + s.b.l)
	e.scratch = e.products(s.a, s.b, e.screenFor(s.a, s.b), e.scratch[:0])
	for _, p := range e.scratch {
		if s.a == s.b && p.j > p.i {
			continue // counted with its mirror image
		}
		width := 1 / math.Sqrt(p.exponent)
		for axis, x := range p.centre {
			e.shifts[axis].fill(s.a.l, s.b.l, width, x-e.atoms[s.a.atom].Position[axis], x-e.atoms[s.b.atom].Position[axis])
		}
		e.coefficients = zeros(e.coefficients, count*len(places))
		for n, place := range places {
			pair := e.Grid.pairs[e.pairs[place]]
			left, leftAngular := s.a.function(int(pair.Mu))
			right, rightAngular := s.b.function(int(pair.Nu))
			weight := left[p.i] * right[p.j]
			if s.a == s.b && p.i != p.j {
				weight += left[p.j] * right[p.i]
			}
			if weight != 0 {
				e.multiply(e.coefficients[n:], len(places), weight*p.peak*width*width*width, leftAngular, rightAngular)
			}
		}
		e.collect(s, p, places)
	}
}

// multiply adds to dst[c·stride] the coefficient of component c's powers of ξ in weight·left·right.
func (e *expander) multiply(dst []float64, stride int, weight float64, left, right []gto.Monomial) {
	for _, a := range left {
		for _, b := range right {
			along := func(axis int) []float64 {
				return e.shifts[axis][a.Powers[axis]][b.Powers[axis]][:a.Powers[axis]+b.Powers[axis]+1]
			}
			ys, zs := along(1), along(2)
			for i, x := range along(0) {
				x *= weight * a.Coefficient * b.Coefficient
				for j, y := range ys {
					if x*y == 0 {
						continue
					}
					for k, z := range zs {
						dst[componentIndex(i, j, k)*stride] += x * y * z
					}
				}
			}
		}
	}
}

// collect hands the coefficients that matter to the product's primitive.
func (e *expander) collect(s *shellPair, p product, places []int) {
	key := [2]float64{s.a.exponents[p.i], s.b.exponents[p.j]}
	if s.a.atom == s.b.atom {
		key = [2]float64{p.exponent}
	}
	to := e.known[key]
	for c := len(e.coefficients)/len(places) - 1; c >= 0; c-- {
		if cap(e.store)-len(e.store) < len(places) {
			e.store = make([]tile.Target, 0, 16*len(places))
		}
		start := len(e.store)
		norm := absoluteMoments[powers[c][0]] * absoluteMoments[powers[c][1]] * absoluteMoments[powers[c][2]]
		for n, x := range e.coefficients[c*len(places):][:len(places)] {
			if x *= norm; math.Abs(x) > e.noise/100 {
				e.store = append(e.store, tile.Target{Row: places[n], Weight: x})
			}
		}
		if len(e.store) == start {
			continue
		}
		if to == nil {
			to = &primitive{exponent: p.exponent, centre: p.centre}
			e.known[key], e.found = to, append(e.found, to)
		}
		to.add(c, e.store[start:])
	}
}
