package grid

import (
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"gridbse/gto"
	"gridbse/internal/arith/linalg"
	"gridbse/internal/testkit/compare"
	"gridbse/internal/testkit/must"
	"gridbse/matrix"
)

// The functions are soft enough for sums over a whole mesh, with their slopes by central differences.
func TestMomentsAgreeWithSumsOverAWholeMesh(t *testing.T) {
	const points, spacing, step = 31, 0.4, 1e-4
	mol := gto.Molecule{Atoms: []gto.Atom{{Element: 1, Position: [3]float64{0.3, -0.5, 0.2}}, {Element: 1, Position: [3]float64{-0.4, 0.1, 0.7}}}}
	basis := gto.Basis{Shells: []gto.Shell{
		{L: 1, Exponents: []float64{1.1, 0.6}, Coefficients: [][]float64{{0.4, 0.7}, {0, 1}}},
		{L: 4, Exponents: []float64{0.9}, Coefficients: [][]float64{{1}}},
		{Atom: 1, L: 2, Exponents: []float64{0.8}, Coefficients: [][]float64{{1}}},
	}}
	n, line := basis.Functions(), floats.Span(make([]float64, points), -spacing*(points-1)/2, spacing*(points-1)/2)
	each := matrix.New(n, n)
	for mu := range n {
		each.Set(mu, mu, 1)
	}
	sample := func(axis int, shift float64) matrix.Dense {
		axes := [3][]float64{line, line, line}
		axes[axis] = slices.Clone(line)
		floats.AddConst(shift, axes[axis])
		return Sample(mol, basis, each, axes)
	}
	values := sample(0, 0)
	var slopes [3]matrix.Dense
	for axis := range slopes {
		slopes[axis] = sample(axis, step)
		floats.Sub(slopes[axis].Data, sample(axis, -step).Data)
		floats.Scale(1/(2*step), slopes[axis].Data)
	}
	check := func(what string, got matrix.Dense, operator func(r [3]float64, at int) float64) {
		applied := matrix.New(n, values.Cols)
		for at := range applied.Data {
			r := [3]float64{line[at/points/points%points], line[at/points%points], line[at%points]}
			applied.Data[at] = spacing * spacing * spacing * operator(r, at)
		}
		compare.Matrices(t, what, got, linalg.Mul(linalg.N, linalg.T, values, applied), 1e-6)
	}
	m := must.Get(NewMoments(t.Context(), mol, basis, true))(t)
	check("the overlap", m.Overlap, func(_ [3]float64, at int) float64 { return values.Data[at] })
	check("r²", m.Square, func(r [3]float64, at int) float64 { return floats.Dot(r[:], r[:]) * values.Data[at] })
	for i := range 3 {
		j, k := (i+1)%3, (i+2)%3
		check("r", m.Position[i], func(r [3]float64, at int) float64 { return r[i] * values.Data[at] })
		check("∇", m.Gradient[i], func(_ [3]float64, at int) float64 { return slopes[i].Data[at] })
		check("r × ∇", m.Angular[i], func(r [3]float64, at int) float64 { return r[j]*slopes[k].Data[at] - r[k]*slopes[j].Data[at] })
	}
}
