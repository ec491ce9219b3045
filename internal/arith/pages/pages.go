// Package pages allocates large arrays. The first touch of fresh memory can cost
// fifty times a later one, and make does all of it on one thread.
package pages

import (
	"runtime"
	"unsafe"

	"gridbse/internal/arith/par"
)

const (
	hugePage       = 2 << 20      // bytes
	leastAdvised   = 2 * hugePage // a shorter array need not cover one
	leastUncleared = 64 << 10     // bytes; below it, clearing costs less than the allocation
)

// Zeros is make([]float64, n), on all threads.
func Zeros(n int) []float64 { return ZerosOf[float64](n) }

// ZerosOf is Zeros for either precision.
func ZerosOf[E float32 | float64](n int) []E {
	size := int(unsafe.Sizeof(E(0)))
	page := hugePage / size
	if n < page {
		return make([]E, n)
	}
	// A task is one huge page, so that no two threads fault on the same.
	data := UntouchedOf[E](n)
	skew := int(uintptr(unsafe.Pointer(&data[0]))%hugePage) / size
	par.For((n+skew+page-1)/page, func(_, i int) {
		clear(data[max(i*page-skew, 0):min((i+1)*page-skew, n)])
	})
	return data
}

// Untouched returns n values of any content. Those that are never written take no memory.
func Untouched(n int) []float64 { return UntouchedOf[float64](n) }

// UntouchedOf is Untouched for either precision.
func UntouchedOf[E float32 | float64](n int) []E {
	bytes := n * int(unsafe.Sizeof(E(0)))
	if bytes < leastUncleared {
		return make([]E, n)
	}
	start := allocate(uintptr(bytes), nil, false)
	adviseHugePages(unsafe.Slice((*byte)(start), bytes))
	return unsafe.Slice((*E)(start), n)
}

// Reserve widens the heap by so many bytes that are free and ask for huge pages, so
// that the small arrays which come to lie there get them too. It runs the collector.
func Reserve(bytes int64) {
	if runtime.GOOS == "linux" && bytes >= leastAdvised {
		Untouched(int(bytes / 8))
		Reclaim()
	}
}

// Reclaim lets the next arrays take the pages of those that have been dropped, in place of
// fresh ones. It runs the collector, which is quick because arrays hold no pointers.
func Reclaim() { runtime.GC() }
