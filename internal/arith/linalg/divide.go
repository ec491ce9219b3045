package linalg

import (
	"math"
	"sync/atomic"

	"gridbse/matrix"
)

// divider diagonalises a tridiagonal matrix by Cuppen's divide and conquer. The
// subproblem on rows lo to hi−1 owns that range of each slice, and that diagonal
// block of each matrix.
type divider struct {
	values, off []float64
	vectors     matrix.Dense // row i belongs to values[i]
	order       []int        // the rows by ascending value
	failed      atomic.Bool

	// Work space of a merge.
	basis        matrix.Dense
	z            []float64
	sides        []side
	kept, fixed  []int
	secularSpace [5][]float64
}

// side says in which halves of a merged problem a vector is not zero.
type side uint8

const (
	leftSide side = 1 << iota
	rightSide
	bothSides = leftSide | rightSide
)

// divideAndConquer returns the k ≥ 1 lowest eigenpairs of a tridiagonal matrix
// whose norm is about one or more. It overwrites diagonal.
func (e engine) divideAndConquer(diagonal, off []float64, k int) (values []float64, vectors matrix.Dense, ok bool) {
	n := len(diagonal)
	d := &divider{
		values: diagonal, off: off, vectors: newPadded(n, n), order: make([]int, n), basis: matrix.New(n, n),
		z: make([]float64, n), sides: make([]side, n), kept: make([]int, n), fixed: make([]int, n),
	}
	for i := range d.secularSpace {
		d.secularSpace[i] = make([]float64, n)
	}
	d.solve(e, 0, n, k)
	values, vectors = make([]float64, k), d.basis
	if k < n {
		vectors = matrix.New(k, n)
	}
	e.limit(moveFlops*float64(k*n)).bands(k, 1, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			values[i] = d.values[d.order[i]]
			copy(vectors.Row(i), d.vectors.Row(d.order[i]))
		}
	})
	return values, vectors, !d.failed.Load()
}

// leastForked is the least order whose halves are worth a thread each.
const leastForked = 64

// solve finds all eigenvalues of a subproblem, and at least the wanted lowest vectors.
func (d *divider) solve(e engine, lo, hi, wanted int) {
	if hi-lo == 1 {
		d.order[lo] = lo
		d.vectors.Set(lo, lo, 1)
		return
	}
	mid := (lo + hi) / 2
	d.values[mid-1] -= math.Abs(d.off[mid-1])
	d.values[mid] -= math.Abs(d.off[mid-1])
	if e.workers > 1 && hi-lo >= leastForked {
		bounds, half := [3]int{lo, mid, hi}, engine{e.kernels, ceilDiv(e.workers, 2)}
		e.each(2, func(i int) { d.solve(half, bounds[i], bounds[i+1], hi-lo) })
	} else {
		d.solve(e, lo, mid, mid-lo)
		d.solve(e, mid, hi, hi-mid)
	}
	d.merge(e, lo, mid, hi, wanted)
}

// merge diagonalises diag(values) + rho·zzᵀ, which joins two solved halves.
func (d *divider) merge(e engine, lo, mid, hi, wanted int) {
	coupling := d.off[mid-1]
	for i := lo; i < mid; i++ {
		d.z[i], d.sides[i] = d.vectors.At(i, mid-1)/math.Sqrt2, leftSide
	}
	for i := mid; i < hi; i++ {
		d.z[i], d.sides[i] = d.vectors.At(i, mid)/math.Copysign(math.Sqrt2, coupling), rightSide
	}
	rho := 2 * math.Abs(coupling)
	d.interleave(d.kept[lo:hi], d.order[lo:mid], d.order[mid:hi])
	kept, fixed := d.deflate(lo, hi, rho)

	k, space := len(kept), &d.secularSpace
	eq := secular{rho, space[0][lo : lo+k], space[1][lo : lo+k], space[2][lo : lo+k], space[3][lo : lo+k]}
	for i, row := range kept {
		eq.poles[i], eq.z[i] = d.values[row], d.z[row]
	}
	if !e.solveSecular(eq, space[4][lo:lo+k]) {
		d.failed.Store(true)
	}

	// The old vectors move to the basis, grouped so that the products skip their
	// zero halves. The new ones take the first k rows, which the fixed ones leave.
	var ends [3]int
	poles, z, next := space[4][lo:lo+k], eq.poles, 0
	for i, row := range kept {
		d.z[row] = eq.z[i]
	}
	block := d.vectors.View(0, lo, hi, hi-lo)
	basis := d.basis.View(lo, lo, k, hi-lo)
	for group, s := range [3]side{leftSide, bothSides, rightSide} {
		for _, row := range kept {
			if d.sides[row] == s {
				poles[next], z[next] = d.values[row], d.z[row]
				copy(basis.Row(next), block.Row(row))
				next++
			}
		}
		ends[group] = next
	}
	eq.poles, eq.z = poles, z
	free := 0
	for i, row := range fixed {
		if row < lo+k {
			for kept[free] < lo+k {
				free++
			}
			fixed[i], d.values[kept[free]] = kept[free], d.values[row]
			copy(block.Row(kept[free]), block.Row(row))
			free++
		}
	}
	for i := range kept {
		kept[i], d.values[lo+i] = lo+i, eq.origin[i]+eq.shift[i]
	}
	d.interleave(d.order[lo:hi], kept, fixed)
	e.combine(eq, basis, ends[0], ends[1], mid-lo, block.RowRange(lo, lo+min(k, wanted)))
}

// interleave merges two lists of rows, each by ascending value.
func (d *divider) interleave(dst, a, b []int) {
	for i := range dst {
		if len(b) == 0 || len(a) > 0 && d.values[a[0]] <= d.values[b[0]] {
			dst[i], a = a[0], a[1:]
		} else {
			dst[i], b = b[0], b[1:]
		}
	}
}

// deflate parts the rows in d.kept into those that the coupling changes and
// those that it leaves fixed, each by ascending value. A row is fixed if its z is
// negligible, or if a rotation with a close neighbour can make it so.
func (d *divider) deflate(lo, hi int, rho float64) (kept, fixed []int) {
	rows := d.kept[lo:hi]
	tolerance := 4 * epsilon * max(0.5, math.Abs(d.values[rows[0]]), math.Abs(d.values[rows[len(rows)-1]]))
	kept, fixed = rows[:0], d.fixed[lo:lo]
	fix := func(row int) {
		fixed = append(fixed, row)
		for i := len(fixed) - 1; i > 0 && d.values[fixed[i-1]] > d.values[row]; i-- {
			fixed[i-1], fixed[i] = row, fixed[i-1]
		}
	}
	for _, j := range rows {
		if rho*math.Abs(d.z[j]) <= tolerance {
			fix(j)
			continue
		}
		if len(kept) > 0 {
			i := kept[len(kept)-1]
			gap, squares := d.values[j]-d.values[i], d.z[i]*d.z[i]+d.z[j]*d.z[j]
			if math.Abs(gap*d.z[i]*d.z[j]) <= tolerance*squares {
				norm := math.Sqrt(squares)
				c, s := d.z[j]/norm, d.z[i]/norm
				x, y := d.vectors.Row(i)[lo:hi], d.vectors.Row(j)[lo:hi]
				for l := range x {
					x[l], y[l] = c*x[l]-s*y[l], s*x[l]+c*y[l]
				}
				d.values[i] += s * s * gap
				d.values[j] -= s * s * gap
				d.z[j], d.sides[j], kept = norm, d.sides[i]|d.sides[j], kept[:len(kept)-1]
				fix(i)
			}
		}
		kept = append(kept, j)
	}
	return kept, fixed
}

// combine fills the rows of out with the lowest eigenvectors of eq, expanded in
// basis. Its rows before firstRight are zero from column half on, and those from endLeft on before it.
func (e engine) combine(eq secular, basis matrix.Dense, firstRight, endLeft, half int, out matrix.Dense) {
	const most = 480
	k, rest := basis.Rows, basis.Cols-half
	e = e.limit(float64(out.Rows) * float64(k) * float64(out.Cols+64))
	parts := roundUp(ceilDiv(out.Rows, most), e.workers)
	e.each(parts, func(part int) {
		lo, hi := split(out.Rows, panelRows, parts, part)
		s := borrow()
		defer s.release()
		u := s.matrix(hi-lo, k)
		for i := range u.Rows {
			_, squares := e.poles(u.Row(i), eq.z, eq.poles, eq.origin[lo+i], eq.shift[lo+i])
			e.scale(1/math.Sqrt(squares), u.Row(i))
		}
		e.alone().gemm(N, N, 1, u.View(0, 0, u.Rows, endLeft), basis.View(0, 0, endLeft, half), 0, out.View(lo, 0, u.Rows, half))
		e.alone().gemm(N, N, 1, u.View(0, firstRight, u.Rows, k-firstRight), basis.View(firstRight, half, k-firstRight, rest), 0, out.View(lo, half, u.Rows, rest))
	})
}
