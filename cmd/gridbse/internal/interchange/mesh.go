package interchange

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"gridbse/gto"
	"gridbse/internal/fault"
)

const (
	defaultSpacing = 0.2 // bohr
	// defaultPoints bounds a mesh whose spacing was not asked for, to a file of 26 MB.
	defaultPoints = 2_000_000
	maxPoints     = 30_000_000
	// A survey of surveyPoints finds where the box can end: with lostTail of the density past each face.
	surveyPoints  = 100_000
	surveySpacing = 0.6
	lostTail      = 2e-5
	leastMargin   = 3 // bohr around the atoms
)

// mesh is a uniform mesh. Each point stands for the cubic cell around it.
type mesh struct {
	origin  [3]float64
	spacing float64
	points  [3]int
}

type box struct{ low, high [3]float64 }

// cover returns a mesh over the box, at the spacing or as much wider as keeps it within a number of points.
func (b box) cover(spacing float64, points int) mesh {
	for ; ; spacing *= 1.02 {
		m, total := mesh{spacing: sixDecimals(spacing)}, 1.0
		for axis := range 3 {
			n := math.Ceil((b.high[axis]-b.low[axis])/m.spacing) + 1
			m.points[axis], total = int(n), total*n
			m.origin[axis] = sixDecimals((b.low[axis] + b.high[axis] - (n-1)*m.spacing) / 2)
		}
		if total <= float64(points) {
			return m
		}
	}
}

// sixDecimals rounds as the file does, so that its header gives the very points that were sampled.
func sixDecimals(x float64) float64 { return math.Round(x*1e6) / 1e6 }

func (m mesh) axes() (axes [3][]float64) {
	for axis, n := range m.points {
		for i := range n {
			axes[axis] = append(axes[axis], m.origin[axis]+float64(i)*m.spacing)
		}
	}
	return axes
}

func (m mesh) cellVolume() float64 { return m.spacing * m.spacing * m.spacing }

// aroundAtoms returns the box that reaches a margin past the atoms.
func aroundAtoms(mol gto.Molecule, margin float64) box {
	b := box{mol.Atoms[0].Position, mol.Atoms[0].Position}
	for _, a := range mol.Atoms {
		for axis, x := range a.Position {
			b.low[axis], b.high[axis] = min(b.low[axis], x-margin), max(b.high[axis], x+margin)
		}
	}
	return b
}

// meshFor returns one mesh that holds the atoms and all the densities.
func meshFor(ctx context.Context, options CubeOptions, densities ...density) (mesh, error) {
	widest := math.Inf(1)
	for _, s := range densities[0].basis.Shells {
		widest = min(widest, slices.Min(s.Exponents))
	}
	// Past this margin even the square of a g function has died away.
	survey := aroundAtoms(densities[0].mol, math.Sqrt(12/widest)).cover(surveySpacing, surveyPoints)
	b := aroundAtoms(densities[0].mol, leastMargin)
	for _, d := range densities {
		values, err := d.sample(ctx, survey.axes())
		if err != nil {
			return mesh{}, err
		}
		b.include(survey, values)
	}
	return b.mesh(options)
}

// Check refuses a spacing that is too fine even for the smallest box around the molecule.
func (o CubeOptions) Check(mol gto.Molecule) error {
	_, err := aroundAtoms(mol, leastMargin).mesh(o)
	return err
}

func (b box) mesh(options CubeOptions) (mesh, error) {
	spacing, limit := options.Spacing, min(cmp.Or(options.MaxPoints, maxPoints), maxPoints)
	if spacing == 0 {
		return b.cover(defaultSpacing, min(defaultPoints, limit)), nil
	}
	m := b.cover(spacing, limit)
	if m.spacing <= sixDecimals(spacing) {
		return m, nil
	}
	remedy := fmt.Sprintf("give --cube-spacing %.2g or more", 1.05*m.spacing)
	if limit < maxPoints {
		remedy += ", fewer states or a larger --max-memory"
	}
	return m, fault.Input("a spacing of %g bohr is past the limit of %d points in a cube; %s", spacing, limit, remedy)
}

// include widens the box to all but the tails of a sampled density.
func (b *box) include(m mesh, values []float64) {
	stride := len(values)
	for axis, planes := range m.axes() {
		stride /= len(planes)
		mass := make([]float64, len(planes))
		for i, x := range values {
			mass[i/stride%len(planes)] += x * m.cellVolume()
		}
		first, last := 0, len(planes)-1
		for tail := mass[first]; tail < lostTail && first < last; tail += mass[first] {
			first++
		}
		for tail := mass[last]; tail < lostTail && first < last; tail += mass[last] {
			last--
		}
		b.low[axis], b.high[axis] = min(b.low[axis], planes[first]-m.spacing/2), max(b.high[axis], planes[last]+m.spacing/2)
	}
}
