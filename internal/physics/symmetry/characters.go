package symmetry

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"
)

// representation is irreducible over the real numbers. Two complex conjugate ones,
// which real orbitals cannot tell apart, count as one E.
type representation struct {
	Label
	characters []float64 // by operation
	// norm is Σχ²/|G|: 2 for a complex pair, and else 1.
	norm float64
}

// representations returns the character table, without names, by Burnside's method.
// The sums over the classes commute, so a random mix of them has the characters as its
// eigenvectors. Each class is joined with that of its inverses, which makes the mix symmetric.
func (t table) representations() []representation {
	class, sizes := t.classes()
	n, order := len(sizes), float64(len(class))
	random, mix := rand.New(rand.NewPCG(1, 1)), make([]float64, n)
	for k := range mix {
		mix[k] = random.NormFloat64()
	}
	sum := make([]float64, n*n)
	for g, row := range t.product {
		for h, p := range row {
			sum[class[g]*n+class[h]] += mix[class[p]] / math.Sqrt(sizes[class[g]]*sizes[class[h]])
		}
	}
	var eigen mat.EigenSym
	if !eigen.Factorize(mat.NewSymDense(n, sum), true) {
		return nil // and nothing gets a label
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)

	all := make([]representation, n)
	for k := range all {
		// An eigenvector is χ·√(size/(norm·|G|)), so its first element gives d²/norm, which is 2 only for a complex pair.
		first := vectors.At(0, k)
		r := representation{norm: 1}
		if math.Round(first*first*order) == 2 {
			r.norm = 2
		}
		for _, c := range class {
			r.characters = append(r.characters, sign(first > 0)*vectors.At(c, k)*math.Sqrt(r.norm*order/sizes[c]))
		}
		r.Dimension = int(math.Round(r.characters[0]))
		all[k] = r
	}
	return all
}

// classes numbers the classes of conjugate operations, each joined with its inverses.
func (t table) classes() (class []int, sizes []float64) {
	class = make([]int, len(t.operations))
	seen := make([]bool, len(class))
	for g := range class {
		if seen[g] {
			continue
		}
		var size float64
		for h := range class {
			conjugate := t.product[t.product[h][g]][t.inverse(h)]
			for _, member := range [2]int{conjugate, t.inverse(conjugate)} {
				if !seen[member] {
					seen[member], class[member] = true, len(sizes)
					size++
				}
			}
		}
		sizes = append(sizes, size)
	}
	return class, sizes
}

// share returns the part of a vector that belongs to the representation, from its ⟨x|g|x⟩.
func (r representation) share(expectations []float64) float64 {
	var sum float64
	for g, chi := range r.characters {
		sum += chi * expectations[g]
	}
	return sum * float64(r.Dimension) / (r.norm * float64(len(r.characters)))
}
