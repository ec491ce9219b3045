// Package linalg is the dense linear algebra that every stage runs on.
//
// One kernel does nearly all the arithmetic: it multiplies up to six rows of
// one matrix, read in place at any strides, by the rows of another. Shapes that
// do not fit panic. An output must not overlap an input.
//
// Products, transposes and copies take float64 and float32 in any mix. The
// factorisations and the eigensolver are float64.
package linalg

//go:generate go run -C ../../../tools/asmgen ./linalg -out ../../internal/arith/linalg/kernels_amd64.s -stubs ../../internal/arith/linalg/kernels_amd64.go -pkg linalg
//go:generate go run -C ../../../tools/asmgen ./neon ../../internal/arith/linalg/panel_arm64.s

import (
	"math"

	"gridbse/internal/arith/par"
	"gridbse/internal/arith/simd"
)

// Op says whether a product takes a matrix as it is or transposed.
type Op bool

// The two values of Op.
const (
	N Op = false
	T Op = true
)

// order returns the size of op(a), for an a of so many rows and columns.
func (o Op) order(rows, cols int) (int, int) {
	if o {
		return cols, rows
	}
	return rows, cols
}

// kernels runs routines on the calling thread, on elements of type E.
type kernels[E Float] struct{ level simd.Level }

// engine says on which kernels and on how many threads a routine runs.
type engine struct {
	kernels[float64]
	workers int
}

// best is the level of the kernels that this machine runs.
var best = simd.Best()

func parallel() engine { return engine{kernels[float64]{best}, par.Workers()} }

func serial() engine { return engine{kernels[float64]{best}, 1} }

// alone returns e on one thread.
func (e engine) alone() engine { return engine{e.kernels, 1} }

// single returns e's kernels for float32.
func (e engine) single() kernels[float32] { return kernels[float32]{e.level} }

// fewThreads is the most threads for which it matters more to pack little than to meet seldom.
const fewThreads = 4

// threadFlops is the least work that pays for waking a thread.
const threadFlops = 1.5e6

// limit returns e with no more threads than so many operations can keep busy.
func (e engine) limit(flops float64) engine {
	return engine{e.kernels, max(1, int(min(float64(e.workers), flops/threadFlops)))}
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

// bands calls body with one part of [0, n) for each thread, cut at multiples of unit.
func (e engine) bands(n, unit int, body func(lo, hi int)) {
	e.each(e.workers, func(t int) {
		if lo, hi := split(n, unit, e.workers, t); lo < hi {
			body(lo, hi)
		}
	})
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

func mustFit(ok bool) {
	if !ok {
		panic("linalg: shapes do not fit")
	}
}
