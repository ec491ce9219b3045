package hf

import (
	"context"

	"gonum.org/v1/gonum/floats"

	"gridbse/internal/arith/linalg"
	"gridbse/matrix"
)

// screenPivot is the least pivot, in hartree, of a vector that the screen uses.
var screenPivot = 2e-2

// screen is a cheap model of the Hessian: that of the valence orbitals alone, from the
// weightiest vectors. The response of a functional is taken to cancel the share 1 − α of
// the term (ia|jb), which for a closed shell errs on the soft side.
type screen struct {
	valence
	exchange float64 // α
	gaps     []float64
	factors  []factors // for each channel
}

// factors is R vectors over o holes and v particles, laid out so that the sums over the
// vectors are matrix products.
type factors struct {
	oo      matrix.Dense // (i, r) × j
	ov      matrix.Dense // (r, i) × a
	byHole  matrix.Dense // ov as (i, r) × a
	vv      matrix.Dense // (r, a) × b
	scratch []float64    // R·o·max(o, v)
}

// screenBytes returns the memory of a channel's factors.
func screenBytes(o, v, rank int) int64 { return 8 * int64(rank) * int64(o*o+2*o*v+v*v+o*max(o, v)) }

func (s *system) screen(ctx context.Context, at state) (*screen, error) {
	rank, err := countAbove(ctx, s.method.vectors, screenPivot)
	if err != nil {
		return nil, err
	}
	vectors := s.method.vectors.Range(0, rank)
	w, err := s.valence(ctx, at, vectors)
	if err != nil {
		return nil, err
	}
	m := &screen{valence: w, exchange: s.method.repulsion.Exchange, gaps: w.Pairs().Gaps(w.Energies()), factors: make([]factors, len(w.Reference))}
	for spin, block := range w.Pairs() {
		if block.Len() == 0 {
			continue
		}
		o, v, holes, particles := block.Holes, block.Particles, w.Holes(spin), w.Particles(spin)
		f := factors{matrix.New(o*rank, o), matrix.New(rank*o, v), matrix.New(o*rank, v), matrix.New(rank*v, v), make([]float64, rank*o*max(o, v))}
		err := vectors.HalfTransform(ctx, w.Reference[spin].Orbitals, func(_, r int, _ []float64, half matrix.Dense) {
			ov := f.ov.RowRange(r*o, (r+1)*o)
			linalg.GemmSerial(linalg.N, linalg.T, 1, half.RowRange(0, o), holes, 0, sideBySide(f.oo, o).View(0, r*o, o, o))
			linalg.GemmSerial(linalg.N, linalg.T, 1, half.RowRange(0, o), particles, 0, ov)
			linalg.GemmSerial(linalg.N, linalg.T, 1, half.RowRange(o, o+v), particles, 0, f.vv.RowRange(r*v, (r+1)*v))
			sideBySide(f.byHole, o).View(0, r*v, o, v).CopyFrom(ov)
		})
		if err != nil {
			return nil, err
		}
		m.factors[spin] = f
	}
	return m, nil
}

// sideBySide views a compact matrix with so many longer rows.
func sideBySide(m matrix.Dense, rows int) matrix.Dense {
	return matrix.Wrap(rows, m.Rows*m.Cols/rows, m.Data)
}

// apply sets image to the model's product with x.
func (m *screen) apply(x, image []float64) {
	floats.MulTo(image, m.gaps, x)
	var density []float64 // Σ Lᵣ(ia)·x(ia), over all channels
	for spin, block := range m.Pairs() {
		if block.Len() == 0 {
			continue
		}
		f, o, amplitudes, out := m.factors[spin], block.Holes, block.Amplitudes(x), block.Amplitudes(image)
		rank := f.ov.Rows / o
		inner := matrix.Wrap(o*rank, block.Particles, f.scratch)
		linalg.Gemm(linalg.N, linalg.N, 1, f.oo, amplitudes, 0, inner)
		linalg.Gemm(linalg.N, linalg.N, -m.exchange, sideBySide(inner, o), f.vv, 1, out)
		inner = matrix.Wrap(o*rank, o, f.scratch)
		linalg.Gemm(linalg.N, linalg.T, 1, f.byHole, amplitudes, 0, inner)
		linalg.Gemm(linalg.N, linalg.N, -m.exchange, sideBySide(inner, o), f.ov, 1, out)
		if density == nil {
			density = make([]float64, rank)
		}
		for row := range inner.Rows {
			density[row%rank] += inner.At(row, row/rank)
		}
	}
	for spin, block := range m.Pairs() {
		n := block.Len()
		for r, weight := range density {
			linalg.Axpy(2*m.Occupation()*m.exchange*weight, m.factors[spin].ov.Data[r*n:][:n], image[block.First:][:n])
		}
	}
}
