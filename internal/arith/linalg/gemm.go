package linalg

import "gridbse/matrix"

// Gemm sets c = alpha·op(a)·op(b) + beta·c on all threads. With beta = 0, c is not read.
// The arithmetic is float32 if a or b is; a c of float64 then still sums in float64, every tileTerms terms.
func Gemm[A, B, C Float, MA Matrix[A], MB Matrix[B], MC Matrix[C]](ta, tb Op, alpha float64, a MA, b MB, beta float64, c MC) {
	parallel().multiply(&task{ta: ta, tb: tb, alpha: alpha, beta: beta, a: operandOf(a), b: operandOf(b), c: operandOf(c)})
}

// GemmSerial is Gemm on the calling thread, for use inside a parallel loop.
func GemmSerial[A, B, C Float, MA Matrix[A], MB Matrix[B], MC Matrix[C]](ta, tb Op, alpha float64, a MA, b MB, beta float64, c MC) {
	if Size[A]() == Size[C]() && Size[B]() == Size[C]() {
		// Callers with thousands of tiny products come here, and would feel the making of a task.
		x, y := Mat[A](a), Mat[B](b)
		p := product[C]{ta: ta, tb: tb, alpha: C(alpha), beta: C(beta), c: Mat[C](c)}
		p.a, p.b = Mat[C]{x.Rows, x.Cols, same[C](x.Data), x.Stride}, Mat[C]{y.Rows, y.Cols, same[C](y.Data), y.Stride}
		p.mustFit()
		kernels[C]{best}.run(&p)
		return
	}
	serial().multiply(&task{ta: ta, tb: tb, alpha: alpha, beta: beta, a: operandOf(a), b: operandOf(b), c: operandOf(c)})
}

// GemmDouble is Gemm with float64 arithmetic, whatever its operands are.
func GemmDouble[A, B, C Float, MA Matrix[A], MB Matrix[B], MC Matrix[C]](ta, tb Op, alpha float64, a MA, b MB, beta float64, c MC) {
	parallel().multiply(&task{ta: ta, tb: tb, double: true, alpha: alpha, beta: beta, a: operandOf(a), b: operandOf(b), c: operandOf(c)})
}

// GemmDoubleSerial is GemmDouble on the calling thread.
func GemmDoubleSerial[A, B, C Float, MA Matrix[A], MB Matrix[B], MC Matrix[C]](ta, tb Op, alpha float64, a MA, b MB, beta float64, c MC) {
	serial().multiply(&task{ta: ta, tb: tb, double: true, alpha: alpha, beta: beta, a: operandOf(a), b: operandOf(b), c: operandOf(c)})
}

// GemmLower is Gemm for a square c of which only the lower triangle is computed and touched.
func GemmLower[A, B, C Float, MA Matrix[A], MB Matrix[B], MC Matrix[C]](ta, tb Op, alpha float64, a MA, b MB, beta float64, c MC) {
	parallel().multiply(&task{ta: ta, tb: tb, lower: true, alpha: alpha, beta: beta, a: operandOf(a), b: operandOf(b), c: operandOf(c)})
}

// GemmLowerSerial is GemmLower on the calling thread.
func GemmLowerSerial[A, B, C Float, MA Matrix[A], MB Matrix[B], MC Matrix[C]](ta, tb Op, alpha float64, a MA, b MB, beta float64, c MC) {
	serial().multiply(&task{ta: ta, tb: tb, lower: true, alpha: alpha, beta: beta, a: operandOf(a), b: operandOf(b), c: operandOf(c)})
}

// Syrk sets the lower triangle of c to alpha·op(a)·op(a)ᵀ + beta·c, and leaves the rest untouched.
func Syrk[A, C Float, MA Matrix[A], MC Matrix[C]](t Op, alpha float64, a MA, beta float64, c MC) {
	GemmLower(t, !t, alpha, a, a, beta, c)
}

// SyrkSerial is Syrk on the calling thread.
func SyrkSerial[A, C Float, MA Matrix[A], MC Matrix[C]](t Op, alpha float64, a MA, beta float64, c MC) {
	GemmLowerSerial(t, !t, alpha, a, a, beta, c)
}

// SyrkDouble is Syrk with float64 arithmetic, whatever its operands are.
func SyrkDouble[A, C Float, MA Matrix[A], MC Matrix[C]](t Op, alpha float64, a MA, beta float64, c MC) {
	parallel().multiply(&task{ta: t, tb: !t, lower: true, double: true, alpha: alpha, beta: beta, a: operandOf(a), b: operandOf(a), c: operandOf(c)})
}

// Mul returns op(a)·op(b) in a new matrix.
func Mul[A, B Float, MA Matrix[A], MB Matrix[B]](ta, tb Op, a MA, b MB) matrix.Dense {
	rows, _ := ta.order(Mat[A](a).Rows, Mat[A](a).Cols)
	_, cols := tb.order(Mat[B](b).Rows, Mat[B](b).Cols)
	c := matrix.Dense(Fresh[float64](rows, cols))
	Gemm(ta, tb, 1, a, b, 0, c)
	return c
}

func (e engine) gemm(ta, tb Op, alpha float64, a, b matrix.Dense, beta float64, c matrix.Dense) {
	e.multiply(&task{ta: ta, tb: tb, alpha: alpha, beta: beta, a: operandOf(a), b: operandOf(b), c: operandOf(c)})
}

func (e engine) gemmLower(ta, tb Op, alpha float64, a, b matrix.Dense, beta float64, c matrix.Dense) {
	e.multiply(&task{ta: ta, tb: tb, lower: true, alpha: alpha, beta: beta, a: operandOf(a), b: operandOf(b), c: operandOf(c)})
}
