// Package turning finds the excitations that only turn a determinant. The nuclei of a
// linear molecule or an atom stay in place under a rotation. If the determinant does not,
// as in a Π radical, the turned one has the same energy, and the response has a root at zero.
package turning

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"gridbse/gto"
	"gridbse/internal/arith/linalg"
	"gridbse/internal/physics/reference"
	"gridbse/matrix"
)

const (
	// straight is how far, in bohr, an atom of a linear molecule may lie from the axis:
	// enough for a turned geometry with two decimals.
	straight = 0.02
	// A determinant that the rotation leaves alone still seems to change, by what its
	// convergence leaves and in proportion to the atoms' distance from the axis. A Π orbital changes by 1.
	unconverged, perBohr = 0.02, 10
)

// Amplitudes returns orthonormal rows over the pairs of the reference that span the
// changes of the determinant under rotations that move no atom. Most often there are none.
func Amplitudes(mol gto.Molecule, basis gto.Basis, overlap matrix.Dense, ref reference.Reference) (matrix.Dense, error) {
	axes, offset := freeAxes(mol)
	pairs := ref.Pairs()
	changes := matrix.New(len(axes), pairs.Len())
	for k, axis := range axes {
		turned := linalg.Mul(linalg.N, linalg.N, generator(basis, axis), overlap)
		for s, block := range pairs {
			block.Amplitudes(changes.Row(k)).CopyFrom(linalg.Sandwich(ref.Holes(s), turned, ref.Particles(s)))
		}
	}
	squares, rotation, err := linalg.Eigh(linalg.Mul(linalg.N, linalg.T, changes, changes))
	if err != nil {
		return matrix.Dense{}, err
	}
	first, noise := len(squares), unconverged+perBohr*offset
	for first > 0 && squares[first-1] > noise*noise {
		first--
		floats.Scale(1/math.Sqrt(squares[first]), rotation.Row(first))
	}
	return linalg.Mul(linalg.N, linalg.N, rotation.RowRange(first, len(squares)), changes), nil
}

// freeAxes returns the axes of the rotations that move no atom, and the largest distance of an atom from them.
func freeAxes(mol gto.Molecule) (axes []r3.Vec, offset float64) {
	if len(mol.Atoms) == 1 {
		return []r3.Vec{{X: 1}, {Y: 1}, {Z: 1}}, 0
	}
	position := func(a gto.Atom) r3.Vec { return r3.Vec{X: a.Position[0], Y: a.Position[1], Z: a.Position[2]} }
	var end, span r3.Vec
	for _, a := range mol.Atoms {
		for _, b := range mol.Atoms {
			if d := r3.Sub(position(b), position(a)); r3.Norm2(d) > r3.Norm2(span) {
				end, span = position(a), d
			}
		}
	}
	axis := r3.Unit(span)
	for _, a := range mol.Atoms {
		offset = max(offset, r3.Norm(r3.Cross(axis, r3.Sub(position(a), end))))
	}
	if len(mol.Atoms) == 0 || !(offset <= straight) {
		return nil, 0
	}
	return []r3.Vec{axis}, offset
}

// generator returns G in axis·(r × ∇) χ(μ) = Σ G(μ, ν)·χ(ν), with r counted from each function's own atom.
func generator(basis gto.Basis, axis r3.Vec) matrix.Dense {
	g, first := matrix.New(basis.Functions(), basis.Functions()), 0
	for _, shell := range basis.Shells {
		block := angularGenerator(basis.Angular(shell.L), shell.L, [3]float64{axis.X, axis.Y, axis.Z})
		for range shell.Coefficients {
			g.View(first, first, block.Rows, block.Rows).CopyFrom(block)
			first += block.Rows
		}
	}
	return g
}

// angularGenerator is generator for the polynomials of one shell, of degree l.
func angularGenerator(polynomials [][]gto.Monomial, l int, axis [3]float64) matrix.Dense {
	column := func(powers [3]int) int { return powers[0]*(l+1) + powers[1] }
	plain, turned := matrix.New(len(polynomials), (l+1)*(l+1)), matrix.New(len(polynomials), (l+1)*(l+1))
	for m, polynomial := range polynomials {
		for _, term := range polynomial {
			plain.Row(m)[column(term.Powers)] += term.Coefficient
			// add takes weight·r(times)·∂/∂r(by) of the term.
			add := func(weight float64, times, by int) {
				if powers := term.Powers; powers[by] > 0 {
					powers[by]--
					powers[times]++
					turned.Row(m)[column(powers)] += weight * float64(term.Powers[by]) * term.Coefficient
				}
			}
			for k, weight := range axis {
				add(weight, (k+1)%3, (k+2)%3)
				add(-weight, (k+2)%3, (k+1)%3)
			}
		}
	}
	// The turned polynomials lie in the span of the plain ones, which are independent.
	gram, g := linalg.Mul(linalg.N, linalg.T, plain, plain), linalg.Mul(linalg.N, linalg.T, turned, plain)
	linalg.Cholesky(gram)
	linalg.SolveRight(linalg.T, gram, g)
	linalg.SolveRight(linalg.N, gram, g)
	return g
}
