package response

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"gridbse/internal/arith/linalg"
	"gridbse/internal/arith/par"
	"gridbse/matrix"
)

// deflated is the symmetric matrix, acting on z = (x, y),
//
//	M = [A−σ B; B A+σ] + Σₖ (σ − ωₖ + floor)·(xₖ, −yₖ)(xₖ, −yₖ)ᵀ
//
// for k roots that were found below σ. The first term has a negative eigenvalue
// for each root below σ, and at least one more if the problem is unstable. The
// sum has rank k, so however rough the roots are, a positive definite M proves
// that there is no other. If B = 0, z is x alone.
type deflated struct {
	op    Operator
	shift float64      // σ
	lift  matrix.Dense // rows whose outer products make up the sum
}

// shiftShare places σ in the gap above the last wanted root, which is at least the degeneracy wide.
const shiftShare = 0.75

// missing returns vectors that bring a missing root, or an instability, into the
// subspace. It returns none if the wanted roots are the lowest.
func (d *lowestSolver) missing(ctx context.Context, roots Roots, wanted int) (matrix.Dense, error) {
	m := deflated{op: d.op, shift: roots.Energies[wanted-1] + shiftShare*d.Degeneracy}
	m.lift = m.amplitudes(roots.Range(0, wanted), -1, func(omega float64) float64 { return m.shift - omega + floor })
	rho := probeResidual
	if m.lift.Cols <= d.CountLimit {
		if definite, err := m.definite(ctx); definite || err != nil {
			d.Check = Counted
			return matrix.Dense{}, err
		}
		rho = 0 // there is a root to find, so the search may not give up
	}
	d.Check = Searched
	return d.search(ctx, m, roots.Range(wanted, len(roots.Energies)), rho)
}

// amplitudes returns the rows √weight(ω)·(x, sign·y).
func (m deflated) amplitudes(roots Roots, sign float64, weight func(omega float64) float64) matrix.Dense {
	n, width := m.op.Dim(), m.op.Dim()
	if !m.op.TDA() {
		width *= 2
	}
	out := matrix.New(len(roots.Energies), width)
	for k, omega := range roots.Energies {
		z := out.Row(k)
		copy(z, roots.Plus.Row(k))
		if width > n {
			copy(z[n:], roots.Minus.Row(k))
			halve(z[:n], z[n:])
			floats.Scale(sign, z[n:])
		}
		floats.Scale(math.Sqrt(weight(omega)), z)
	}
	return out
}

// definiteBytes is the memory of definite: M, and the matrices that it is made of.
func definiteBytes(order int) float64 { return number * 2 * float64(order) * float64(order) }

// definite reports whether M has a Cholesky factor.
func (m deflated) definite(ctx context.Context) (bool, error) {
	whole, b, err := Submatrices(ctx, m.op, nil)
	if err != nil {
		return false, err
	}
	n := m.op.Dim()
	if !m.op.TDA() {
		a := whole
		for i := range n {
			halve(a.Row(i), b.Row(i))
		}
		whole = matrix.New(2*n, 2*n)
		whole.View(0, 0, n, n).CopyFrom(a)
		whole.View(n, 0, n, n).CopyFrom(b)
		whole.View(n, n, n, n).CopyFrom(a)
	}
	for i := range whole.Rows {
		whole.Row(i)[i] -= m.signedShift(i / n)
	}
	linalg.Syrk(linalg.T, 1, m.lift, 1, whole)
	return linalg.Cholesky(whole), ctx.Err()
}

// signedShift returns what M takes off the diagonal for x, which is half 0, or for y, half 1.
func (m deflated) signedShift(half int) float64 {
	if half == 1 && !m.op.TDA() {
		return -m.shift
	}
	return m.shift
}

// halves views the compact rows z = (x, y) as rows x and y in turn.
func (m deflated) halves(z matrix.Dense) matrix.Dense {
	return matrix.Wrap(z.Rows*z.Cols/m.op.Dim(), m.op.Dim(), z.Data)
}

// apply sets the rows of out to M times those of z. All three are compact and of one shape.
func (m deflated) apply(ctx context.Context, z, out, scratch matrix.Dense) error {
	in, a := m.halves(z), m.halves(out)
	if err := m.applyUnshifted(ctx, in, a, m.halves(scratch)); err != nil {
		return err
	}
	for r := range a.Rows {
		linalg.Axpy(-m.signedShift(r%2), in.Row(r), a.Row(r))
	}
	addOuter(m.lift, z, out)
	return nil
}

// applyUnshifted multiplies by [A B; B A], for rows x and y in turn. It gives x+y to A+B
// and x−y to A−B, so that a term which is not in A−B sees half of the vectors.
func (m deflated) applyUnshifted(ctx context.Context, in, out, scratch matrix.Dense) error {
	if m.op.TDA() {
		return m.op.Apply(ctx, in, out, matrix.Dense{})
	}
	count := in.Rows / 2
	par.For(count, func(_, k int) {
		floats.AddTo(out.Row(k), in.Row(2*k), in.Row(2*k+1))
		floats.SubTo(out.Row(count+k), in.Row(2*k), in.Row(2*k+1))
	})
	err := applySplit(ctx, m.op, out, scratch, count)
	par.For(count, func(_, k int) {
		copy(out.Row(2*k), scratch.Row(k))
		copy(out.Row(2*k+1), scratch.Row(count+k))
		halve(out.Row(2*k), out.Row(2*k+1))
	})
	return err
}

// addOuter adds Σ u·(uᵀz), over the rows u of factor, to the row of out for each row z.
func addOuter(factor, z, out matrix.Dense) {
	linalg.Gemm(linalg.N, linalg.N, 1, linalg.Mul(linalg.N, linalg.T, z, factor), factor, 1, out)
}
