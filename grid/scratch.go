package grid

import (
	"gridbse/internal/arith/tile"
	"gridbse/matrix"
)

// sized returns n values of any content, in buffer if they fit.
func sized(buffer []float64, n int) []float64 {
	if cap(buffer) < n {
		// Sizes of this kind come aligned to cache lines.
		return make([]float64, n, 1<<ceilLog2(float64(n+63)))
	}
	return buffer[:n]
}

// zeros returns n zeros, in buffer if they fit.
func zeros(buffer []float64, n int) []float64 {
	buffer = sized(buffer, n)
	clear(buffer)
	return buffer
}

// staggered returns a size of whole vectors, or one vector more, so that arrays
// which lie that far apart spread over all sets of the cache.
func staggered(size int) int { return size | tile.Lanes }

// arena hands out scratch space that is given back all at once. A nil arena hands out memory that lasts.
type arena struct {
	space []float64
	used  int
}

// take returns n values of any content.
func (a *arena) take(n int) []float64 {
	if a == nil {
		return make([]float64, n)
	}
	if a.used+n > len(a.space) {
		a.space, a.used = sized(nil, max(2*len(a.space), n, 1<<12)), 0
	}
	a.used += n
	return a.space[a.used-n : a.used : a.used]
}

// padded returns a matrix of zeros whose rows are padded to whole vectors.
func (a *arena) padded(rows, cols int) matrix.Dense {
	stride := tile.Pad(cols)
	return matrix.Dense{Rows: rows, Cols: cols, Data: zeros(a.take(rows*stride), rows*stride), Stride: stride}
}

func (a *arena) reset() { a.used = 0 }
