package hf

import (
	"context"
	"math"
	"reflect"
	"slices"

	"gonum.org/v1/gonum/floats"

	"gridbse/cholesky"
	"gridbse/grid"
	"gridbse/gto"
	"gridbse/internal/fault"
	"gridbse/matrix"
)

// freeAtom is a neutral, spherical atom in its own basis functions.
type freeAtom struct {
	element  gto.Element
	shells   []gto.Shell  // with Atom = 0
	orbitals matrix.Dense // scaled by the root of half their occupation
}

// atomicDensity returns rows C, in the basis functions, such that 2CᵀC is the sum of the
// free atoms' densities. Atoms of one element with equal shells are solved once.
func atomicDensity(ctx context.Context, mol gto.Molecule, basis gto.Basis, one *grid.OneElectron, v *cholesky.Vectors) (matrix.Dense, error) {
	var (
		solved []freeAtom
		data   []float64
		first  int
	)
	n := basis.Functions()
	for index, a := range mol.Atoms {
		own := gto.Basis{Cartesian: basis.Cartesian}
		for _, shell := range basis.Shells {
			if shell.Atom == index {
				shell.Atom = 0
				own.Shells = append(own.Shells, shell)
			}
		}
		k := slices.IndexFunc(solved, func(f freeAtom) bool { return f.element == a.Element && reflect.DeepEqual(f.shells, own.Shells) })
		if k < 0 {
			orbitals, err := solveAtom(ctx, a.Element, own, first, one, v)
			if err != nil {
				return matrix.Dense{}, err
			}
			k, solved = len(solved), append(solved, freeAtom{a.Element, own.Shells, orbitals})
		}
		for i := range solved[k].orbitals.Rows {
			data = append(data, make([]float64, n)...)
			copy(data[len(data)-n+first:], solved[k].orbitals.Row(i))
		}
		first += own.Functions()
	}
	return matrix.Wrap(len(data)/n, n, data), nil
}

// solveAtom iterates the spherically averaged field of the atom whose functions
// start at index first, to the rough accuracy that a guess needs.
func solveAtom(ctx context.Context, element gto.Element, own gto.Basis, first int, one *grid.OneElectron, v *cholesky.Vectors) (matrix.Dense, error) {
	const (
		steps   = 30
		mixing  = 0.7
		settled = 5e-3 // hartree
	)
	n := own.Functions()
	block := func(a matrix.Dense) matrix.Dense { return a.View(first, first, n, n).Clone() }
	var channels []channel
	for l, electrons := range electronsByL(element) {
		if electrons > 0 {
			c, err := newChannel(own, block(one.Overlap), l, electrons)
			if err != nil {
				return matrix.Dense{}, err
			}
			channels = append(channels, c)
		}
	}
	core, vectors := plus(block(one.Kinetic), 1, block(one.OwnNuclear)), oneCentre(v, first, n)
	fock, fields := core, new(builder)
	for range steps {
		orbitals, err := occupy(channels, fock)
		if err != nil {
			return matrix.Dense{}, err
		}
		g, err := fields.field(ctx, vectors, orbitals)
		if err != nil {
			return matrix.Dense{}, err
		}
		if err := fault.Finite("Hartree-Fock", g.Data); err != nil {
			return matrix.Dense{}, err
		}
		change := plus(plus(core, 1, g), -1, fock)
		fock = plus(fock, mixing, change)
		if floats.Norm(change.Data, math.Inf(1)) < settled {
			break
		}
	}
	return occupy(channels, fock)
}

// oneCentre returns the vectors on the n functions from index first, without those that
// hardly touch them.
func oneCentre(v *cholesky.Vectors, first, n int) *cholesky.Vectors {
	const negligible = 1e-3 // the largest element of a vector that is left out
	own := &cholesky.Vectors{Functions: n}
	var columns []int
	for p, pair := range v.Pairs {
		if int(pair.Nu) >= first && int(pair.Mu) < first+n {
			columns = append(columns, p)
			own.Pairs = append(own.Pairs, grid.Pair{Mu: pair.Mu - int32(first), Nu: pair.Nu - int32(first)})
		}
	}
	var data []float64
	rank, row := 0, make([]float64, len(columns))
	for r := range v.Rank() {
		for i, p := range columns {
			row[i] = v.L.At(r, p)
		}
		if floats.Norm(row, math.Inf(1)) > negligible {
			rank, data = rank+1, append(data, row...)
		}
	}
	own.L = matrix.Wrap(rank, len(columns), data)
	return own
}
