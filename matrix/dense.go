// Package matrix holds the dense matrix that the stages of gridbse hand to one another.
package matrix

import "gridbse/internal/arith/pages"

// Dense is a row-major matrix: element (i, j) is Data[i*Stride+j]. Copying the
// struct shares the elements. Either size may be zero. It converts directly to
// gonum's blas64.General.
type Dense struct {
	Rows, Cols int
	Data       []float64
	Stride     int
}

// New returns a rows × cols matrix of zeros.
func New(rows, cols int) Dense {
	return Wrap(rows, cols, pages.Zeros(rows*cols))
}

// Wrap views the first rows·cols elements of data as a matrix.
func Wrap(rows, cols int, data []float64) Dense {
	return Dense{Rows: rows, Cols: cols, Data: data[:rows*cols], Stride: cols}
}

// At returns element (i, j).
func (m Dense) At(i, j int) float64 { return m.Row(i)[j] }

// Set stores x in element (i, j).
func (m Dense) Set(i, j int, x float64) { m.Row(i)[j] = x }

// Row returns row i, sharing its elements.
func (m Dense) Row(i int) []float64 {
	if m.Cols == 0 {
		return nil
	}
	return m.Data[i*m.Stride : i*m.Stride+m.Cols]
}

// View returns the rows × cols block whose first element is (i, j), sharing its elements.
func (m Dense) View(i, j, rows, cols int) Dense {
	if i < 0 || j < 0 || rows < 0 || cols < 0 || i+rows > m.Rows || j+cols > m.Cols {
		panic("matrix: view out of range")
	}
	v := Dense{Rows: rows, Cols: cols, Stride: m.Stride}
	if rows > 0 && cols > 0 {
		v.Data = m.Data[i*m.Stride+j : (i+rows-1)*m.Stride+j+cols]
	}
	return v
}

// RowRange returns rows lo to hi−1, sharing their elements.
func (m Dense) RowRange(lo, hi int) Dense { return m.View(lo, 0, hi-lo, m.Cols) }

// CopyFrom overwrites m with src, which must have the same shape.
func (m Dense) CopyFrom(src Dense) {
	if m.Rows != src.Rows || m.Cols != src.Cols {
		panic("matrix: shapes differ")
	}
	for i := range m.Rows {
		copy(m.Row(i), src.Row(i))
	}
}

// Clone returns a compact copy.
func (m Dense) Clone() Dense {
	c := New(m.Rows, m.Cols)
	c.CopyFrom(m)
	return c
}

// Zero sets every element to zero.
func (m Dense) Zero() {
	for i := range m.Rows {
		clear(m.Row(i))
	}
}
