package linalg

import (
	"gridbse/internal/arith/simd"
	"gridbse/matrix"
)

// moveFlops is the number of operations that take as long as moving one element.
const moveFlops = 60

// Transpose sets dst = srcᵀ.
func Transpose(dst, src matrix.Dense) { parallel().transpose(dst, src) }

// TransposeSerial is Transpose on the calling thread.
func TransposeSerial(dst, src matrix.Dense) { serial().transpose(dst, src) }

// Mirror copies the lower triangle of a to the upper.
func Mirror(a matrix.Dense) { parallel().mirror(a) }

// MirrorSerial is Mirror on the calling thread.
func MirrorSerial(a matrix.Dense) { serial().mirror(a) }

func (e engine) transpose(dst, src matrix.Dense) {
	mustFit(dst.Rows == src.Cols && dst.Cols == src.Rows)
	mustHold(dst)
	mustHold(src)
	if e = e.limit(moveFlops * float64(src.Rows*src.Cols)); e.workers == 1 {
		e.transposeBlock(dst, src)
		return
	}
	long := Op(src.Cols > src.Rows)
	rows, cols := long.shape(src)
	e.each(e.workers, func(t int) {
		lo, hi := split(rows, lineLength, e.workers, t)
		e.transposeBlock((!long).view(dst, lo, 0, hi-lo, cols), long.view(src, lo, 0, hi-lo, cols))
	})
}

// lanes returns the number of elements in a vector register.
func (e engine) lanes() int {
	if e.level == simd.AVX512 {
		return 8
	}
	return 4
}

// transposeBlock is transpose on the calling thread, unchecked.
func (e engine) transposeBlock(dst, src matrix.Dense) {
	side := min(src.Rows, src.Cols)
	if side < 8 && e.level == simd.AVX512 {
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

func (e engine) mirror(a matrix.Dense) {
	mustFit(a.Rows == a.Cols)
	mustHold(a)
	const band = 64
	e.limit(moveFlops*float64(a.Rows*a.Rows/2)).each(ceilDiv(a.Rows, band), func(t int) {
		lo, hi := t*band, min(a.Rows, (t+1)*band)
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
	})
}
