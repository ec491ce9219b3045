package linalg

import (
	"gridbse/internal/arith/simd"
	"gridbse/matrix"
)

// Convert copies src to dst, which has its shape and either precision.
func Convert[D, S Float, MD Matrix[D], MS Matrix[S]](dst MD, src MS) {
	parallel().convert(operandOf(dst), operandOf(src))
}

// ConvertSerial is Convert on the calling thread.
func ConvertSerial[D, S Float, MD Matrix[D], MS Matrix[S]](dst MD, src MS) {
	serial().convert(operandOf(dst), operandOf(src))
}

// ConvertSlice is ConvertSerial for two slices of one length.
func ConvertSlice[D, S Float](dst []D, src []S) {
	mustFit(len(dst) == len(src))
	convert(best, dst, src)
}

// As returns m itself if its elements are of type E, and otherwise a converted copy.
func As[E, S Float, M Matrix[S]](m M) Mat[E] {
	src := operandOf(m)
	if is[E](&src) {
		return typed[E](&src)
	}
	dst := Fresh[E](src.rows, src.cols)
	Convert(dst, m)
	return dst
}

// AsDense is As for float64.
func AsDense[S Float, M Matrix[S]](m M) matrix.Dense { return matrix.Dense(As[float64](m)) }

func (e engine) convert(dst, src operand) {
	mustFit(dst.rows == src.rows && dst.cols == src.cols)
	if e = e.limit(moveFlops * float64(src.rows*src.cols)); e.workers == 1 {
		convertBlock(e.level, dst, src)
		return
	}
	e.shareCopy(dst, N, src)
}

// shareCopy sets dst = op(src). Each thread takes a band of the rows of dst, so that each touches
// its own pages, unless they are too few.
func (e engine) shareCopy(dst operand, op Op, src operand) {
	long, unit := op, 1
	if op {
		unit = 2 * lineLength
	}
	if dst.rows < 4*unit*e.workers && dst.cols > dst.rows {
		long, unit = !op, 2*lineLength
	}
	rows, cols := src.shape(long)
	e.bands(rows, unit, func(lo, hi int) {
		if to, from := dst.view(long != op, lo, 0, hi-lo, cols), src.view(long, lo, 0, hi-lo, cols); op {
			e.transposeMixed(to, from)
		} else {
			convertBlock(e.level, to, from)
		}
	})
}

// convertBlock is Convert on the calling thread, unchecked.
func convertBlock(level simd.Level, dst, src operand) {
	switch {
	case dst.single && src.single:
		convertRows[float32, float32](level, &dst, &src)
	case dst.single:
		convertRows[float32, float64](level, &dst, &src)
	case src.single:
		convertRows[float64, float32](level, &dst, &src)
	default:
		convertRows[float64, float64](level, &dst, &src)
	}
}

func convertRows[D, S Float](level simd.Level, dst, src *operand) {
	to, from := typed[D](dst), typed[S](src)
	for i := range from.Rows {
		convert(level, to.Row(i), from.Row(i))
	}
}

// convert copies src to the start of dst.
func convert[D, S Float](level simd.Level, dst []D, src []S) {
	var done int
	switch dst = dst[:len(src)]; {
	case Size[D]() == Size[S]():
		done = copy(dst, same[D](src))
	case Size[D]() == 4:
		done = narrow(level, same[float32](dst), same[float64](src))
	default:
		done = widen(level, same[float64](dst), same[float32](src))
	}
	for i := done; i < len(src); i++ {
		dst[i] = D(src[i])
	}
}

// accumulate sets sum = beta·sum + x. With beta = 0, sum is not read.
func accumulate(level simd.Level, beta float64, sum []float64, x []float32) {
	if beta == 0 {
		convert(level, sum, x)
		return
	}
	if beta != 1 {
		kernels[float64]{level}.scale(beta, sum)
	}
	axpyDouble(level, 1, x, sum)
}
