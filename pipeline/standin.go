package pipeline

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"gridbse/cholesky"
	"gridbse/grid"
	"gridbse/gto"
	"gridbse/internal/oracle"
	"gridbse/matrix"
)

// standIn holds the place of package grid until that has its integrals.
type standIn struct {
	mol   gto.Molecule
	basis gto.Basis
}

func newGrid(mol gto.Molecule, basis gto.Basis, _ Options) (*standIn, error) {
	return &standIn{mol, basis}, nil
}
func (*standIn) Points() [3]int     { return [3]int{} }
func (*standIn) KernelRank() int    { return 0 }
func (*standIn) Warnings() []string { return nil }
func (s *standIn) OneElectron(context.Context) (*grid.OneElectron, error) {
	return new(grid.OneElectron(oracle.OneElectron(s.mol, s.basis))), nil
}

type factorSize struct {
	Rank, Pairs int
	PeakBytes   int64
	Flops       float64
}

func estimateFactor(s *standIn, _ float64) factorSize {
	n := s.basis.Functions()
	return factorSize{8 * n, n * (n + 1) / 2, int64(32 * n * n * n), 1e4 * float64(n*n*n)}
}

func factor(_ context.Context, s *standIn, tolerance float64, _ func(float64)) (*cholesky.Vectors, error) {
	mol, basis := s.mol, s.basis
	b := oracle.TwoElectron(mol, basis)
	v := &cholesky.Vectors{Functions: basis.Functions(), Tolerance: tolerance}
	diagonal := make([]float64, b.Rows)
	for mu := range v.Functions {
		for nu := range mu + 1 {
			p := len(v.Pairs)
			diagonal[p] = b.At(p, p)
			v.Pairs = append(v.Pairs, cholesky.Pair{Mu: int32(mu), Nu: int32(nu)})
		}
	}
	var data []float64
	for p := floats.MaxIdx(diagonal); diagonal[p] > tolerance; p = floats.MaxIdx(diagonal) {
		row := b.Row(p)
		for at := 0; at < len(data); at += b.Cols {
			floats.AddScaled(row, -data[at+p], data[at:at+b.Cols])
		}
		floats.Scale(1/math.Sqrt(diagonal[p]), row)
		for q, x := range row {
			diagonal[q] -= x * x
		}
		data = append(data, row...)
	}
	v.L = matrix.Wrap(len(data)/b.Cols, b.Cols, data)
	return v, nil
}
