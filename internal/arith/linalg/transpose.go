package linalg

import (
	"gridbse/internal/arith/simd"
)

// moveFlops is the number of operations that take as long as moving one element.
const moveFlops = 60

// Transpose sets dst = srcᵀ.
func Transpose[D, S Float, MD Matrix[D], MS Matrix[S]](dst MD, src MS) {
	parallel().transpose(operandOf(dst), operandOf(src))
}

// TransposeSerial is Transpose on the calling thread.
func TransposeSerial[D, S Float, MD Matrix[D], MS Matrix[S]](dst MD, src MS) {
	serial().transpose(operandOf(dst), operandOf(src))
}

// Mirror copies the lower triangle of a to the upper.
func Mirror[E Float, M Matrix[E]](a M) { parallel().mirror(operandOf(a)) }

// MirrorSerial is Mirror on the calling thread.
func MirrorSerial[E Float, M Matrix[E]](a M) { serial().mirror(operandOf(a)) }

func (e engine) transpose(dst, src operand) {
	mustFit(dst.rows == src.cols && dst.cols == src.rows)
	if e = e.limit(moveFlops * float64(src.rows*src.cols)); e.workers == 1 {
		e.transposeMixed(dst, src)
		return
	}
	e.shareCopy(dst, T, src)
}

// transposeMixed is transpose on the calling thread, unchecked.
func (e engine) transposeMixed(dst, src operand) {
	switch {
	case dst.single != src.single:
		const side = 128
		s := borrow()
		defer s.release()
		for i := 0; i < src.rows; i += side {
			for j := 0; j < src.cols; j += side {
				rows, cols := min(side, src.rows-i), min(side, src.cols-j)
				from, to := src.view(N, i, j, rows, cols), dst.view(T, i, j, rows, cols)
				if src.single {
					turned := padded[float32](s, cols, rows)
					e.single().transposeBlock(turned, typed[float32](&from))
					convertBlock(e.level, to, operandOf(turned))
				} else {
					e.single().transposeBlock(typed[float32](&to), e.single().converted(&from, s))
				}
			}
		}
	case src.single:
		e.single().transposeBlock(typed[float32](&dst), typed[float32](&src))
	default:
		e.transposeBlock(typed[float64](&dst), typed[float64](&src))
	}
}

// transposeBlock is transposeMixed for one precision.
func (e kernels[E]) transposeBlock(dst, src Mat[E]) {
	side := min(src.Rows, src.Cols)
	if side < e.lanes() && e.level == simd.AVX512 {
		e.level = simd.AVX2
	}
	lanes := e.lanes()
	if side < lanes {
		transposeGo(dst.Data, dst.Stride, src.Data, src.Stride, src.Rows, src.Cols)
		return
	}
	const tile = 256
	for j := 0; j < src.Cols; j += tile {
		left := min(j, src.Cols-lanes)
		for i := 0; i < src.Rows; i += lanes {
			top := min(i, src.Rows-lanes)
			e.transposeRows(dst.Data[left*dst.Stride+top:], dst.Stride, src.Data[top*src.Stride+left:], src.Stride, min(tile, src.Cols-left))
		}
	}
}

func (e engine) mirror(a operand) {
	mustFit(a.rows == a.cols)
	const band = 64
	e.limit(moveFlops*float64(a.rows*a.rows/2)).each(ceilDiv(a.rows, band), func(t int) {
		if lo, hi := t*band, min(a.rows, (t+1)*band); a.single {
			e.single().mirrorBand(typed[float32](&a), lo, hi)
		} else {
			e.mirrorBand(typed[float64](&a), lo, hi)
		}
	})
}

// mirrorBand fills rows lo to hi−1 of the upper triangle.
func (e kernels[E]) mirrorBand(a Mat[E], lo, hi int) {
	e.transposeBlock(a.View(lo, hi, hi-lo, a.Rows-hi), a.View(hi, lo, a.Rows-hi, hi-lo))
	for top := lo; top < hi; top += lineLength {
		end := min(hi, top+lineLength)
		e.transposeBlock(a.View(top, end, end-top, hi-end), a.View(end, top, hi-end, end-top))
		for i := top; i < end; i++ {
			for j := top; j < i; j++ {
				a.Data[j*a.Stride+i] = a.Data[i*a.Stride+j]
			}
		}
	}
}
