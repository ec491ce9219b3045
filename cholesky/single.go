package cholesky

import (
	"math"

	"gridbse/grid"
	"gridbse/internal/arith/linalg"
	"gridbse/internal/storage/store"
	"gridbse/matrix"
)

// What float32 may do. Its rounding over basis functions moves an orbital energy by about 1e-7
// hartree times the grid's orbital weight, and the contract allows 0.007·√tolerance.
const (
	// singleTolerance is the least at which any float32 keeps the contract.
	singleTolerance = 5e-7
	// weightToStore, times √tolerance, is the orbital weight at which vectors in float32 use half of what is allowed.
	weightToStore = 3.5e4
	// Small pivots square the rounding errors, and a nearly dependent basis makes those of the second round
	// small. These are the largest amplifications at which the vectors may be stored, and multiplied, in float32.
	amplificationToStore, amplificationToMultiply = 30, 10
	// Below fineTolerance the lesser of the two bounds both. Between them, water in aug-cc-pVDZ has
	// a virtual orbital at 0.66 hartree that float32 would move by 0.26 meV.
	fineTolerance = 1e-5
)

// Places returns where the vectors lie, and where the arrays over orbitals that later
// stages make of them. Its types are internal to gridbse and may change.
func (o Options) Places(g *grid.Grid) (own, later store.Place) {
	later = store.Place{Single: o.Single && o.tolerance() >= singleTolerance, Dir: o.Scratch, Uncached: o.Uncached}
	allowed := float64(amplificationToStore)
	if o.tolerance() < fineTolerance {
		allowed = amplificationToMultiply
	}
	if g.OrbitalWeight() > weightToStore*math.Sqrt(o.tolerance()) || largestAmplification(g) > allowed {
		return later.Double(), later
	}
	return later, later
}

// exactRows returns how many of the first vectors must enter the others by float64 products.
func (o Options) exactRows(g *grid.Grid) int {
	if own, _ := o.Places(g); own.Single && largestAmplification(g) <= amplificationToMultiply {
		return g.Functions()
	}
	return math.MaxInt
}

func largestAmplification(g *grid.Grid) (largest float64) {
	for pair := range g.Pairs() {
		largest = max(largest, g.Amplification(pair))
	}
	return largest
}

// solver turns a round's columns of integrals into its vectors. The first vectors are large and cancel
// against the columns, so their products are float64. Those of the others may be float32, at twice the rate.
type solver struct {
	round
	exactOld, exactNew int // of the earlier vectors, and of the round's
	// The rest of known, and the triangle between the rest of the round's vectors.
	roundedKnown, roundedTriangle linalg.Mat[float32]
}

func newSolver(r round, exactRows int) *solver {
	s, count := &solver{round: r, exactOld: min(exactRows, r.known.Rows)}, r.triangle.Rows
	s.exactNew = min(exactRows-s.exactOld, count)
	s.roundedKnown = linalg.As[float32](r.known.RowRange(s.exactOld, r.known.Rows))
	s.roundedTriangle = linalg.As[float32](s.restOfTriangle())
	return s
}

func (s *solver) restOfTriangle() matrix.Dense {
	rest := s.triangle.Rows - s.exactNew
	return s.triangle.View(s.exactNew, s.exactNew, rest, rest)
}

// solve overwrites a panel of columns with the vectors, given the earlier ones on the same pairs.
// spare has the panel's shape, unless all is float64, and keeps the rows past the exact ones.
func solve[E linalg.Float](s *solver, old linalg.Mat[E], panel matrix.Dense, spare linalg.Mat[float32]) {
	if s.exactOld > 0 {
		linalg.GemmDouble(linalg.T, linalg.N, -1, s.known.RowRange(0, s.exactOld), old.RowRange(0, s.exactOld), 1, panel)
	}
	exact, rest := panel.RowRange(0, s.exactNew), panel.RowRange(s.exactNew, panel.Rows)
	linalg.SolveLeft(linalg.N, s.triangle.View(0, 0, exact.Rows, exact.Rows), exact)
	if rest.Rows == 0 {
		return
	}
	linalg.Gemm(linalg.N, linalg.N, -1, s.triangle.View(exact.Rows, 0, rest.Rows, exact.Rows), exact, 1, rest)
	rounded := spare.View(exact.Rows, 0, rest.Rows, rest.Cols)
	linalg.Convert(rounded, rest)
	if s.exactOld < old.Rows {
		linalg.Gemm(linalg.T, linalg.N, -1, s.roundedKnown, old.RowRange(s.exactOld, old.Rows), 1, rounded)
	}
	substitute(s.restOfTriangle(), s.roundedTriangle, rounded, rest)
}

// substitute overwrites b with triangle⁻¹·b, by float32 products but for small blocks on the diagonal.
// It leaves the same in wide.
func substitute(triangle matrix.Dense, rounded, b linalg.Mat[float32], wide matrix.Dense) {
	const leaf = 96 // rows; a shallower product waits for memory
	if b.Rows <= leaf {
		linalg.Convert(wide, b)
		linalg.SolveLeft(linalg.N, triangle, wide)
		linalg.Convert(b, wide)
		return
	}
	half := b.Rows / 2
	rest, top, bottom := b.Rows-half, b.RowRange(0, half), b.RowRange(half, b.Rows)
	substitute(triangle.View(0, 0, half, half), rounded.View(0, 0, half, half), top, wide.RowRange(0, half))
	linalg.Gemm(linalg.N, linalg.N, -1, rounded.View(half, 0, rest, half), top, 1, bottom)
	substitute(triangle.View(half, half, rest, rest), rounded.View(half, half, rest, rest), bottom, wide.RowRange(half, b.Rows))
}
