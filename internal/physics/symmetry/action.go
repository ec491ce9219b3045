package symmetry

import (
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/spatial/r3"

	"gridbse/gto"
	"gridbse/internal/physics/angular"
	"gridbse/matrix"
)

// action applies a group's operations to orbitals. An operation takes each shell to the
// same shell of another atom, and mixes its angular components.
type action struct {
	operations []operation
	basis      gto.Basis
	offsets    []int
	first      []int                      // the first function of each atom
	mixing     [gto.MaxL + 1][]*mat.Dense // by l and operation; column m is the image of component m
}

func newAction(operations []operation, basis gto.Basis) *action {
	a := &action{operations: operations, basis: basis, offsets: basis.Offsets(), first: make([]int, len(operations[0].image))}
	for i := len(basis.Shells) - 1; i >= 0; i-- {
		s := basis.Shells[i]
		a.first[s.Atom] = a.offsets[i]
		if a.mixing[s.L] == nil {
			a.mixing[s.L] = mixings(operations, basis.Angular(s.L))
		}
	}
	return a
}

// mixings expands each turned polynomial P(R⁻¹r) in those of its shell. The expansion
// is exact, so a fit at a few scattered points finds it.
func mixings(operations []operation, polynomials [][]gto.Monomial) []*mat.Dense {
	random, points := rand.New(rand.NewPCG(1, 1)), make([]r3.Vec, 2*len(polynomials))
	for i := range points {
		points[i] = r3.Unit(r3.Vec{X: random.NormFloat64(), Y: random.NormFloat64(), Z: random.NormFloat64()})
	}
	n := len(polynomials)
	values := func(operations []operation) *mat.Dense {
		v := mat.NewDense(len(points), n*len(operations), nil)
		for g, o := range operations {
			for i, p := range points {
				p = o.undo(p)
				for m, polynomial := range polynomials {
					v.Set(i, g*n+m, angular.At(polynomial, [3]float64{p.X, p.Y, p.Z}))
				}
			}
		}
		return v
	}
	var fit mat.Dense
	if err := fit.Solve(values([]operation{{rotation: identity}}), values(operations)); err != nil {
		panic("symmetry: the angular functions of a shell are dependent")
	}
	all := make([]*mat.Dense, len(operations))
	for g := range all {
		all[g] = mat.DenseCopyOf(fit.Slice(0, n, g*n, (g+1)*n))
	}
	return all
}

// apply sets each row of dst to the image under operation g of that row of orbitals.
func (a *action) apply(g int, dst, orbitals matrix.Dense) {
	for i, s := range a.basis.Shells {
		shift := a.first[a.operations[g].image[s.Atom]] - a.first[s.Atom]
		mixing := a.mixing[s.L][g].RawMatrix()
		n := mixing.Rows
		for row := range orbitals.Rows {
			from, to := orbitals.Row(row), dst.Row(row)
			for mu := a.offsets[i]; mu < a.offsets[i+1]; mu += n {
				for m := range n {
					var sum float64
					for k, c := range from[mu : mu+n] {
						sum += mixing.Data[m*n+k] * c
					}
					to[mu+shift+m] = sum
				}
			}
		}
	}
}
