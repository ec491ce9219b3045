// Package pages allocates large arrays. The first touch of fresh memory can cost
// fifty times a later one, and make does all of it on one thread.
package pages

import (
	"runtime"
	"strings"
	"unsafe"

	"gridbse/internal/arith/par"
)

const (
	hugePage     = 1 << 18      // values in a huge page of 2 MiB
	leastAdvised = 2 * hugePage // a shorter array need not cover one
)

// Zeros is make([]float64, n), on all threads.
func Zeros(n int) []float64 {
	data := Untouched(n)
	if n >= hugePage {
		// A task is one huge page, so that no two threads fault on the same.
		skew := int(uintptr(unsafe.Pointer(&data[0])) / 8 % hugePage)
		par.For((n+skew+hugePage-1)/hugePage, func(_, i int) {
			clear(data[max(i*hugePage-skew, 0):min((i+1)*hugePage-skew, n)])
		})
	}
	return data
}

// Reserve widens the heap by so many bytes that are free and ask for huge pages, so
// that the small arrays which come to lie there get them too. It runs the collector.
func Reserve(bytes int64) {
	if n := int(bytes / 8); runtime.GOOS == "linux" && n >= leastAdvised {
		Untouched(n)
		runtime.GC()
	}
}

// Untouched returns n values of any content. Those that are never written take no memory.
func Untouched(n int) []float64 {
	if n < hugePage {
		return make([]float64, n)
	}
	// A Builder is the standard library's one way to memory that is neither cleared
	// nor filled. An allocation this large starts on a page, and the string is not kept.
	var b strings.Builder
	b.Grow(8 * n)
	b.WriteByte(0)
	data := unsafe.Slice((*float64)(unsafe.Pointer(unsafe.StringData(b.String()))), n)
	adviseHugePages(data)
	return data
}
