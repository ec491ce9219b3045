package linalg

import (
	"sync"
	"unsafe"

	"gridbse/internal/arith/pages"
	"gridbse/matrix"
)

const (
	lineBytes  = 64            // in a cache line
	lineLength = lineBytes / 8 // float64 elements in one
)

// line returns the number of elements in a cache line.
func line[E Float]() int { return lineBytes / Size[E]() }

// scratch is memory that is reused from call to call, with undefined contents.
type scratch struct {
	data []float64
	home *scratchPool
}

// scratchPool keeps scratch of up to so many words. Larger arrays are left to the collector.
type scratchPool struct {
	idle sync.Pool
	kept int
}

var (
	threadScratch = scratchPool{kept: 1 << 20}
	// The partial sums of a product belong to all its threads. Fresh pages would cost more than adding them up.
	sumsScratch = scratchPool{kept: 2 * mostSums}
)

func (p *scratchPool) borrow() *scratch {
	if s, ok := p.idle.Get().(*scratch); ok {
		return s
	}
	return &scratch{home: p}
}

func borrow() *scratch { return threadScratch.borrow() }

func (s *scratch) release() { s.home.idle.Put(s) }

// elements returns n elements of s that start a cache line. It invalidates what s gave before.
func elements[E Float](s *scratch, n int) []E {
	words := ceilDiv(n*Size[E](), 8)
	if words > s.home.kept {
		return pages.Touched[E](n)
	}
	if len(s.data) < words+lineLength {
		s.data = pages.Touched[float64](words + words/4 + lineLength)
	}
	skip := int(-uintptr(unsafe.Pointer(&s.data[0])) / 8 % lineLength)
	return unsafe.Slice((*E)(unsafe.Pointer(&s.data[skip])), n)
}

// padded is elements for a matrix with a padded stride.
func padded[E Float](s *scratch, rows, cols int) Mat[E] {
	stride := paddedStride[E](cols)
	return Mat[E]{rows, cols, elements[E](s, rows*stride), stride}
}

// matrix is padded for float64.
func (s *scratch) matrix(rows, cols int) matrix.Dense {
	return matrix.Dense(padded[float64](s, rows, cols))
}

// newPadded returns a matrix of zeros with a padded stride.
func newPadded(rows, cols int) matrix.Dense {
	return matrix.New(rows, paddedStride[float64](cols)).View(0, 0, rows, cols)
}

// paddedStride returns an odd number of cache lines, so that a column spreads over all cache sets.
func paddedStride[E Float](cols int) int { return (ceilDiv(cols, line[E]()) | 1) * line[E]() }
