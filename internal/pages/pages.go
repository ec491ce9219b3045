// Package pages allocates large arrays. The first touch of fresh memory can cost
// fifty times a later one, and make does all of it on one thread.
package pages

import (
	"strings"
	"unsafe"

	"gridbse/internal/par"
)

// hugePage is the number of values in a huge page of 2 MiB.
const hugePage = 1 << 18

// Zeros is make([]float64, n), on all threads.
func Zeros(n int) []float64 {
	data := Untouched(n)
	if n >= hugePage {
		// One run of pages for each thread, so that no two fault on the same page.
		parts := par.Workers()
		par.For(parts, func(_, i int) { clear(data[i*n/parts : (i+1)*n/parts]) })
	}
	return data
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
