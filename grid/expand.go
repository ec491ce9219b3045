package grid

import (
	"cmp"
	"math"
	"slices"

	"gridbse/gto"
	"gridbse/internal/arith/tile"
)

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
