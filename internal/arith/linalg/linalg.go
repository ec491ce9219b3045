// Package linalg is the dense linear algebra that every stage runs on.
//
// One kernel does nearly all the arithmetic: it multiplies up to six rows of
// one matrix, read in place at any strides, by the rows of another. Shapes that
// do not fit panic. An output must not overlap an input.
package linalg

//go:generate go run -C ../../../tools/asmgen ./linalg -out ../../internal/arith/linalg/kernels_amd64.s -stubs ../../internal/arith/linalg/kernels_amd64.go -pkg linalg
//go:generate go run -C ../../../tools/asmgen ./neon ../../internal/arith/linalg/panel_arm64.s

import (
	"math"
	"sync"
	"unsafe"

	"gridbse/internal/arith/pages"
	"gridbse/internal/arith/par"
	"gridbse/internal/arith/simd"
	"gridbse/matrix"
)

// Op says whether a product takes a matrix as it is or transposed.
type Op bool

// The two values of Op.
const (
	N Op = false
	T Op = true
)

// shape returns the size of op(a).
func (o Op) shape(a matrix.Dense) (rows, cols int) {
	if o {
		return a.Cols, a.Rows
	}
	return a.Rows, a.Cols
}

// view returns the part of a that holds the rows × cols block of op(a) at (i, j).
func (o Op) view(a matrix.Dense, i, j, rows, cols int) matrix.Dense {
	if o {
		return a.View(j, i, cols, rows)
	}
	return a.View(i, j, rows, cols)
}

// engine says on which kernels and on how many threads a routine runs.
type engine struct {
	level   simd.Level
	workers int
}

func parallel() engine { return engine{simd.Best(), par.Workers()} }

func serial() engine { return engine{simd.Best(), 1} }

// alone returns e on one thread.
func (e engine) alone() engine { return engine{e.level, 1} }

// threadFlops is the least work that pays for waking a thread.
const threadFlops = 1.5e6

// limit returns e with no more threads than so many operations can keep busy.
func (e engine) limit(flops float64) engine {
	return engine{e.level, max(1, int(min(float64(e.workers), flops/threadFlops)))}
}

// each calls body for every i in [0, n), in parallel if e has threads.
func (e engine) each(n int, body func(i int)) {
	if e.workers > 1 {
		par.For(n, func(_, i int) { body(i) })
		return
	}
	for i := range n {
		body(i)
	}
}

// split returns the bounds of part i when [0, n) is cut into parts at multiples of unit.
func split(n, unit, parts, i int) (lo, hi int) {
	units := ceilDiv(n, unit)
	return min(n, units*i/parts*unit), min(n, units*(i+1)/parts*unit)
}

// splitTriangle is split for the rows of a lower triangle, into parts of equal area.
func splitTriangle(n, unit, parts, i int) (lo, hi int) {
	bound := func(i int) int {
		return min(n, roundUp(int(float64(n)*math.Sqrt(float64(i)/float64(parts))), unit))
	}
	return bound(i), bound(i + 1)
}

func ceilDiv(n, unit int) int { return (n + unit - 1) / unit }

func roundUp(n, unit int) int { return ceilDiv(n, unit) * unit }

// lineLength is the number of elements in a cache line.
const lineLength = 8

// scratch is memory that is reused from call to call, with undefined contents.
type scratch struct{ data []float64 }

var scratchPool = sync.Pool{New: func() any { return new(scratch) }}

func borrow() *scratch { return scratchPool.Get().(*scratch) }

func (s *scratch) release() { scratchPool.Put(s) }

// floats returns n elements that start a cache line. It invalidates what s gave before.
func (s *scratch) floats(n int) []float64 {
	const kept = 1 << 20 // larger arrays are left to the collector
	if n > kept {
		return pages.Zeros(n)
	}
	if len(s.data) < n+lineLength {
		s.data = make([]float64, n+n/4+lineLength)
	}
	skip := int(-uintptr(unsafe.Pointer(&s.data[0])) / 8 % lineLength)
	return s.data[skip : skip+n]
}

// matrix is floats for a matrix with a padded stride.
func (s *scratch) matrix(rows, cols int) matrix.Dense {
	stride := paddedStride(cols)
	return matrix.Dense{Rows: rows, Cols: cols, Stride: stride, Data: s.floats(rows * stride)}
}

// newPadded returns a matrix of zeros with a padded stride.
func newPadded(rows, cols int) matrix.Dense { return new(scratch).matrix(rows, cols) }

// paddedStride returns an odd number of cache lines, so that a column spreads over all cache sets.
func paddedStride(cols int) int { return (ceilDiv(cols, lineLength) | 1) * lineLength }

// mustHold panics unless a's slice holds all its elements, which the kernels take on trust.
func mustHold(a matrix.Dense) {
	if a.Rows > 0 && a.Cols > 0 && (a.Stride < 0 || len(a.Data) < (a.Rows-1)*a.Stride+a.Cols) {
		panic("linalg: a matrix is larger than its data")
	}
}

func mustFit(ok bool) {
	if !ok {
		panic("linalg: shapes do not fit")
	}
}
