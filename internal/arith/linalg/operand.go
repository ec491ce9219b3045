package linalg

import "unsafe"

// operand is a matrix whose precision is known at run time, so that one routine serves every mix.
type operand struct {
	rows, cols, stride int
	single             bool
	data32             []float32
	data64             []float64
}

func operandOf[E Float, M Matrix[E]](m M) operand {
	a := Mat[E](m)
	mustHold(a)
	if Size[E]() == 4 {
		return operand{rows: a.Rows, cols: a.Cols, stride: a.Stride, single: true, data32: same[float32](a.Data)}
	}
	return operand{rows: a.Rows, cols: a.Cols, stride: a.Stride, data64: same[float64](a.Data)}
}

// same returns x under the name of its element, which the caller knows to be To.
func same[To, E Float](x []E) []To { return *(*[]To)(unsafe.Pointer(&x)) }

// is reports whether the elements of o are of type E.
func is[E Float](o *operand) bool { return o.single == (Size[E]() == 4) }

// typed returns the matrix of an operand whose elements are of type E.
func typed[E Float](o *operand) Mat[E] {
	if Size[E]() == 4 {
		return Mat[E]{o.rows, o.cols, same[E](o.data32), o.stride}
	}
	return Mat[E]{o.rows, o.cols, same[E](o.data64), o.stride}
}

// shape returns the size of op(o).
func (o *operand) shape(op Op) (rows, cols int) { return op.order(o.rows, o.cols) }

// view returns the part of o that holds the rows × cols block of op(o) at (i, j).
func (o *operand) view(op Op, i, j, rows, cols int) operand {
	if o.single {
		return operandOf(view(op, typed[float32](o), i, j, rows, cols))
	}
	return operandOf(view(op, typed[float64](o), i, j, rows, cols))
}

// view returns the part of a that holds the rows × cols block of op(a) at (i, j).
func view[E Float, M Matrix[E]](op Op, a M, i, j, rows, cols int) M {
	if op {
		return M(Mat[E](a).View(j, i, cols, rows))
	}
	return M(Mat[E](a).View(i, j, rows, cols))
}
