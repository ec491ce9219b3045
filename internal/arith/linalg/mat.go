package linalg

import (
	"unsafe"

	"gridbse/internal/arith/pages"
)

// Float is the element of a matrix.
type Float interface{ float32 | float64 }

// Size returns the bytes in an element.
func Size[E Float]() int { return int(unsafe.Sizeof(E(0))) }

// Matrix is satisfied by Mat[E] and, for float64, by matrix.Dense.
type Matrix[E Float] interface {
	~struct {
		Rows, Cols int
		Data       []E
		Stride     int
	}
}

// Mat is matrix.Dense in either precision. Mat[float64] and matrix.Dense convert to one another.
type Mat[E Float] struct {
	Rows, Cols int
	Data       []E
	Stride     int
}

// New returns a rows × cols matrix of zeros.
func New[E Float](rows, cols int) Mat[E] { return Wrap(rows, cols, pages.ZerosOf[E](rows*cols)) }

// Fresh returns a rows × cols matrix of any content, for a caller that will write most of it.
func Fresh[E Float](rows, cols int) Mat[E] { return Wrap(rows, cols, pages.Touched[E](rows*cols)) }

// Wrap views the first rows·cols elements of data as a matrix.
func Wrap[E Float](rows, cols int, data []E) Mat[E] {
	return Mat[E]{rows, cols, data[:rows*cols], cols}
}

// At returns element (i, j).
func (m Mat[E]) At(i, j int) E { return m.Row(i)[j] }

// Set stores x in element (i, j).
func (m Mat[E]) Set(i, j int, x E) { m.Row(i)[j] = x }

// Row returns row i, sharing its elements.
func (m Mat[E]) Row(i int) []E {
	if m.Cols == 0 {
		return nil
	}
	return m.Data[i*m.Stride:][:m.Cols]
}

// View returns the rows × cols block whose first element is (i, j), sharing its elements.
func (m Mat[E]) View(i, j, rows, cols int) Mat[E] {
	if min(i, j, rows, cols, m.Rows-i-rows, m.Cols-j-cols) < 0 {
		panic("linalg: view out of range")
	}
	if rows == 0 || cols == 0 {
		return Mat[E]{rows, cols, nil, m.Stride}
	}
	return Mat[E]{rows, cols, m.Data[i*m.Stride+j:][:(rows-1)*m.Stride+cols], m.Stride}
}

// RowRange returns rows lo to hi−1, sharing their elements.
func (m Mat[E]) RowRange(lo, hi int) Mat[E] { return m.View(lo, 0, hi-lo, m.Cols) }

// CopyFrom overwrites m with src, which must have the same shape.
func (m Mat[E]) CopyFrom(src Mat[E]) {
	mustFit(m.Rows == src.Rows && m.Cols == src.Cols)
	for i := range m.Rows {
		copy(m.Row(i), src.Row(i))
	}
}

// Clone returns a compact copy.
func (m Mat[E]) Clone() Mat[E] {
	c := Fresh[E](m.Rows, m.Cols)
	Convert(c, m)
	return c
}

// Zero sets every element to zero.
func (m Mat[E]) Zero() {
	for i := range m.Rows {
		clear(m.Row(i))
	}
}

// mustHold panics unless m's slice holds all its elements, which the kernels take on trust.
func (m Mat[E]) mustHold() {
	if m.Rows > 0 && m.Cols > 0 && (m.Stride < 0 || len(m.Data) < (m.Rows-1)*m.Stride+m.Cols) {
		panic("linalg: a matrix is larger than its data")
	}
}

func mustHold[E Float, M Matrix[E]](m M) { Mat[E](m).mustHold() }
