package symmetry

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"
)

// table is a finite group: its operations, the identity first, and their products.
type table struct {
	operations []operation
	product    [][]int // [g][h] is h followed by g
}

// findOperations returns the group of a molecule that is not linear. An operation is
// fixed by its handedness and the images of two atoms, so it tries every such image.
func findOperations(sites []site, tolerance float64) table {
	a := farthestIndex(sites, r3.Vec{})
	b := farthestIndex(sites, r3.Unit(sites[a].at))
	frame := func(a, b int) (r3.Vec, r3.Vec) {
		first := r3.Unit(sites[a].at)
		return first, r3.Unit(across(sites[b].at, first))
	}
	alike := func(i, j int) bool {
		return sites[i].kind == sites[j].kind && math.Abs(r3.Norm(sites[i].at)-r3.Norm(sites[j].at)) <= tolerance
	}
	apart := func(i, j int) float64 { return r3.Norm(r3.Sub(sites[i].at, sites[j].at)) }

	found := []candidate{{operation{identity, unmoved(len(sites)), false}, 0}}
	u, v := frame(a, b)
	for c := range sites {
		for d := range sites {
			if c == d || !alike(a, c) || !alike(b, d) || math.Abs(apart(a, b)-apart(c, d)) > 2*tolerance {
				continue
			}
			w, x := frame(c, d)
			for _, improper := range []bool{false, true} {
				if c == a && d == b && !improper {
					continue
				}
				if fit, ok := refine(sites, between(u, v, w, x, improper), improper, tolerance); ok && fit.image[a] == c && fit.image[b] == d {
					found = append(found, fit)
				}
			}
		}
	}
	slices.SortStableFunc(found, func(p, q candidate) int { return cmp.Compare(p.miss, q.miss) })
	return largestGroup(found, a, b)
}

// candidate is an operation with the farthest that it leaves an atom from its image.
type candidate struct {
	operation
	miss float64
}

// guessError bounds, in tolerances, the miss of a rotation that is built from two atoms alone.
const guessError = 6

// refine pairs the atoms by a rough rotation, and fits the rotation to all the pairs.
func refine(sites []site, rough rotation, improper bool, tolerance float64) (candidate, bool) {
	image, ok := match(sites, rough, guessError*tolerance)
	if !ok {
		return candidate{}, false
	}
	var covariance rotation
	for i, s := range sites {
		covariance = covariance.plus(1, outer(sites[image[i]].at, s.at))
	}
	c := candidate{operation: operation{nearestOrthogonal(covariance, improper), image, improper}}
	for i, s := range sites {
		c.miss = max(c.miss, r3.Norm(r3.Sub(c.apply(s.at), sites[image[i]].at)))
	}
	return c, c.miss <= tolerance
}

// match returns the like atom nearest to each atom's image, if all are within reach and differ.
func match(sites []site, r rotation, reach float64) ([]int, bool) {
	image, taken := make([]int, len(sites)), make([]bool, len(sites))
	for i, s := range sites {
		moved, nearest, least := r.apply(s.at), -1, reach*reach
		for j, t := range sites {
			if d := r3.Norm2(r3.Sub(moved, t.at)); t.kind == s.kind && d <= least {
				nearest, least = j, d
			}
		}
		if nearest < 0 || taken[nearest] {
			return nil, false
		}
		image[i], taken[nearest] = nearest, true
	}
	return image, true
}

func unmoved(atoms int) []int {
	image := make([]int, atoms)
	for i := range image {
		image[i] = i
	}
	return image
}

// productError is how far the matrix of a product may be from the product of the matrices.
// It is only reached in a molecule so nearly linear that its atoms do not fix the matrices.
const productError = 0.2

// largestGroup returns a group among the candidates. At the edge of the tolerance
// two of them can pass while their product fails, so they are taken in their
// order, each only if all its products with those before are candidates too.
func largestGroup(found []candidate, a, b int) table {
	type key struct {
		a, b     int
		improper bool
	}
	index := map[key]int{}
	for i, c := range found {
		index[key{c.image[a], c.image[b], c.improper}] = i
	}
	product := func(g, h int) (int, bool) {
		p, q := found[g], found[h]
		i, ok := index[key{p.image[q.image[a]], p.image[q.image[b]], p.improper != q.improper}]
		return i, ok && p.times(q.rotation).distance(found[i].rotation) < productError
	}
	closure := func(members []int) ([]int, bool) {
		for i := 0; i < len(members); i++ {
			for _, h := range members[:i+1] {
				for _, pair := range [2][2]int{{members[i], h}, {h, members[i]}} {
					p, ok := product(pair[0], pair[1])
					if !ok {
						return nil, false
					}
					if !slices.Contains(members, p) {
						members = append(members, p)
					}
				}
			}
		}
		return members, true
	}
	members := []int{0}
	for g := range found {
		if slices.Contains(members, g) {
			continue
		}
		if larger, ok := closure(append(slices.Clone(members), g)); ok {
			members = larger
		}
	}
	var t table
	for _, g := range members {
		row := make([]int, len(members))
		for j, h := range members {
			p, _ := product(g, h)
			row[j] = slices.Index(members, p)
		}
		t.operations, t.product = append(t.operations, found[g].operation), append(t.product, row)
	}
	return t
}

func (t table) inverse(g int) int { return slices.Index(t.product[g], 0) }

// order returns the least power of an operation that is the identity.
func (t table) order(g int) int {
	n := 1
	for power := g; power != 0; power = t.product[g][power] {
		n++
	}
	return n
}
