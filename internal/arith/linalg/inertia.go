package linalg

import (
	"errors"
	"math"

	"gridbse/matrix"
)

var errSingular = errors.New("the matrix is singular, or holds a value that is not finite")

// Indefinite is the factorisation P·a·Pᵀ = LᵀDL of a symmetric matrix, with L
// unit lower triangular and D made of blocks of order one and two.
type Indefinite struct {
	Negative int // the number of negative eigenvalues

	l             matrix.Dense
	swaps         []int     // P exchanges i and swaps[i], from the last i down
	diagonal, off []float64 // of D⁻¹; off[i] joins i−1 and i
}

// Inertia factors the symmetric matrix whose lower triangle is in a, with the
// pivoting of Bunch and Kaufman. It overwrites that triangle, which the result
// goes on using. An exactly singular matrix is an error.
func Inertia(a matrix.Dense) (*Indefinite, error) {
	mustFit(a.Rows == a.Cols)
	mustHold(a)
	return parallel().inertia(a)
}

func (e engine) inertia(a matrix.Dense) (*Indefinite, error) {
	const block = 48
	n := a.Rows
	f := &Indefinite{l: a, swaps: make([]int, n), diagonal: make([]float64, n), off: make([]float64, n)}
	s := borrow()
	defer s.release()
	w := s.matrix(block+1, n)
	for top := n; top > 0; {
		p := indefiniteBlock{e, f, w, top - block - 1, top, top}
		for p.open > max(0, top-block) {
			if !p.eliminate() {
				return nil, errSingular
			}
		}
		done := top - p.open
		top = p.open
		e.gemmLower(T, N, -1, a.View(top, 0, done, top), w.View(top-p.base, 0, done, top), 1, a.View(0, 0, top, top))
	}
	return f, nil
}

// indefiniteBlock is a block of eliminated rows, open to top−1, whose update of
// the rows before them is held back. Row i of DL is row i−base of w.
type indefiniteBlock struct {
	engine
	*Indefinite
	w               matrix.Dense
	base, open, top int
}

// updated stores row i of the Schur complement in the row of w that belongs to
// slot. It returns that row, and the place and size of its largest element off the diagonal.
func (p *indefiniteBlock) updated(slot, i int) (row []float64, at int, largest float64) {
	a := p.l
	row = p.w.Row(slot - p.base)[:p.open]
	copy(row, a.Row(i)[:i+1])
	for j := i + 1; j < p.open; j++ {
		row[j] = a.Data[j*a.Stride+i]
	}
	if p.open < p.top {
		p.subtractRows(row, a.Data[p.open*a.Stride+i:], a.Stride, p.w.RowRange(p.open-p.base, p.w.Rows), p.top-p.open)
	}
	for j, x := range row {
		if math.Abs(x) > largest && j != i {
			at, largest = j, math.Abs(x)
		}
	}
	return row, at, largest
}

// eliminate chooses a pivot of order one or two, and reports whether it is usable.
func (p *indefiniteBlock) eliminate() bool {
	const alpha = 0.6403882032022076 // (1 + √17)/8 bounds the growth of the elements best
	i := p.open - 1
	p.swaps[i] = i
	row, r, largest := p.updated(i, i)
	if math.Abs(row[i]) < alpha*largest {
		other, _, rival := p.updated(i-1, r)
		switch {
		case math.Abs(row[i]) >= alpha*largest*(largest/rival):
		case math.Abs(other[r]) >= alpha*rival:
			copy(row, other)
			p.exchange(i, r)
		default:
			p.exchange(i-1, r)
			return p.eliminatePair(other, row)
		}
	}
	p.diagonal[i], p.open = 1/row[i], i
	if row[i] < 0 {
		p.Negative++
	}
	l := p.l.Row(i)
	copy(l, row[:i])
	p.scale(p.diagonal[i], l[:i])
	l[i] = 1
	return usable(p.diagonal[i])
}

func usable(x float64) bool { return x != 0 && math.Abs(x) <= math.MaxFloat64 }

// eliminatePair takes the last two open rows. Their determinant is negative, so one eigenvalue is.
func (p *indefiniteBlock) eliminatePair(first, second []float64) bool {
	i := p.open - 1
	b := second[i-1]
	x, y := first[i-1]/b, second[i]/b
	factor := 1 / (b * (x*y - 1))
	p.diagonal[i-1], p.diagonal[i], p.off[i] = y*factor, x*factor, -factor
	u, v := p.l.Row(i-1), p.l.Row(i)
	for j := range i - 1 {
		u[j], v[j] = factor*(y*first[j]-second[j]), factor*(x*second[j]-first[j])
	}
	u[i-1], v[i-1], v[i] = 1, 0, 1
	p.Negative++
	p.open -= 2
	return usable(factor)
}

// exchange swaps rows and columns r and i ≥ r. Row i of a is about to be
// overwritten from w, so the old row r is not copied there.
func (p *indefiniteBlock) exchange(i, r int) {
	p.swaps[i] = r
	a := p.l
	from := a.Row(i)
	copy(a.Row(r)[:r], from)
	a.Set(r, r, from[i])
	for j := r + 1; j < i; j++ {
		a.Data[j*a.Stride+r] = from[j]
	}
	swapColumns(a.RowRange(p.open, a.Rows), i, r)
	swapColumns(p.w.RowRange(i-p.base, p.top-p.base), i, r)
}

func swapColumns(a matrix.Dense, i, j int) {
	for r := range a.Rows {
		row := a.Data[r*a.Stride:]
		row[i], row[j] = row[j], row[i]
	}
}

// Solve overwrites each row x of b with a⁻¹x.
func (f *Indefinite) Solve(b matrix.Dense) {
	mustFit(b.Cols == f.l.Rows)
	for i := b.Cols - 1; i >= 0; i-- {
		swapColumns(b, i, f.swaps[i])
	}
	SolveRight(N, f.l, b)
	for r := range b.Rows {
		x := b.Row(r)
		for i := len(x) - 1; i >= 0; i-- {
			if f.off[i] == 0 {
				x[i] *= f.diagonal[i]
				continue
			}
			x[i-1], x[i] = f.diagonal[i-1]*x[i-1]+f.off[i]*x[i], f.off[i]*x[i-1]+f.diagonal[i]*x[i]
			i--
		}
	}
	SolveRight(T, f.l, b)
	for i, j := range f.swaps {
		swapColumns(b, i, j)
	}
}
