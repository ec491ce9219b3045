package interchange

import (
	"context"
	"fmt"

	"gonum.org/v1/gonum/floats"

	"gridbse/grid"
	"gridbse/gto"
	"gridbse/internal/fault"
	"gridbse/matrix"
	"gridbse/pipeline"
)

// CubeOptions chooses what the cubes of a state hold.
type CubeOptions struct {
	Spacing float64 // bohr; 0 chooses one
	// Orbitals gives the leading pair of natural transition orbitals, with their signs, in place of the densities.
	Orbitals bool
	// MaxPoints is the most points of a cube that the memory allows; 0 sets no such limit.
	MaxPoints int
}

// lostWeight is the share of a density that its weakest orbitals may take with them.
const lostWeight = 1e-4

// density is Σₖ weights[k]·(orbital k)².
type density struct {
	mol      gto.Molecule
	basis    gto.Basis
	weights  []float64
	orbitals matrix.Dense
}

// StateCubes returns the hole and the electron of a state, counted from 1, on one mesh.
func StateCubes(ctx context.Context, r *pipeline.Result, state int, options CubeOptions) (cubes [2]*Cube, err error) {
	switch count := len(r.BSE.States); {
	case count == 0:
		return cubes, fault.Input("the window holds no state; widen --window")
	case state > count:
		return cubes, fault.Input("there is no state %d; give --cube %d or less", state, count)
	}
	natural, err := r.NaturalOrbitals(state - 1)
	if err != nil {
		return cubes, err
	}
	mol, err := molecule(r)
	if err != nil {
		return cubes, err
	}
	weights, content := natural.Weights, "density"
	for len(weights) > 1 && floats.Sum(weights[:len(weights)-1]) > 1-lostWeight {
		weights = weights[:len(weights)-1]
	}
	if options.Orbitals {
		weights, content = []float64{1}, fmt.Sprintf("orbital of weight %.4f", weights[0])
	}
	densities := []density{{mol, r.Basis.Set, weights, natural.Holes}, {mol, r.Basis.Set, weights, natural.Particles}}
	m, err := meshFor(ctx, options, densities...)
	if err != nil {
		return cubes, err
	}
	for i, part := range []string{"hole", "electron"} {
		if cubes[i], err = densities[i].cube(ctx, m, options.Orbitals); err != nil {
			return cubes, err
		}
		cubes[i].title = fmt.Sprintf("gridbse %s state %d at %.4f eV: %s %s", r.BSE.Model, state, r.BSE.States[state-1].EnergyEV, part, content)
	}
	return cubes, nil
}

// cube returns the density, or with signed its first orbital.
func (d density) cube(ctx context.Context, m mesh, signed bool) (c *Cube, err error) {
	c = &Cube{mol: d.mol, mesh: m}
	if signed {
		c.values = grid.Sample(d.mol, d.basis, d.orbitals.RowRange(0, 1), m.axes()).Row(0)
		c.Integral = floats.Dot(c.values, c.values) * m.cellVolume()
		return c, ctx.Err()
	}
	if c.values, err = d.sample(ctx, m.axes()); err != nil {
		return nil, err
	}
	if err := d.averageNearNuclei(ctx, m, c.values); err != nil {
		return nil, err
	}
	c.Integral = floats.Sum(c.values) * m.cellVolume()
	return c, nil
}

// sample returns the density on a tensor-product mesh.
func (d density) sample(ctx context.Context, axes [3][]float64) ([]float64, error) {
	const valuesAtOnce = 1 << 20
	values := make([]float64, len(axes[0])*len(axes[1])*len(axes[2]))
	batch := max(valuesAtOnce/len(values), 1)
	for first := 0; first < len(d.weights) && ctx.Err() == nil; first += batch {
		orbitals := grid.Sample(d.mol, d.basis, d.orbitals.RowRange(first, min(first+batch, len(d.weights))), axes)
		for k := range orbitals.Rows {
			for i, x := range orbitals.Row(k) {
				values[i] += d.weights[first+k] * x * x
			}
		}
	}
	return values, ctx.Err()
}
