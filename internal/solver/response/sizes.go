package response

// tracked returns how many roots the iteration follows to get wanted ones. The
// guard roots beyond those catch states that start too high.
func tracked(wanted int) int { return wanted + 6 + wanted/4 }

// Capacity returns the number of basis vectors that Lowest holds for count roots.
func Capacity(count int) int {
	const perRoot = 10 // five iterations of x and y, so that a usual run never collapses
	return perRoot * tracked(count)
}

// IsDense reports whether Lowest is Dense for an operator of order n.
func IsDense(n, count int) bool { return Capacity(count) >= n }

// Batch returns the most vectors that Lowest multiplies at once: a correction to x and to y for each root.
func Batch(count int, tda bool) int { return sides(tda) * tracked(count) }

// LowestBytes is the memory of Lowest for an operator of order n, without that of its products.
func LowestBytes(n int, tda bool, o Options) float64 {
	count := min(o.Count, n)
	if IsDense(n, count) {
		return DenseBytes(n, count, tda)
	}
	// An iteration holds a batch each of roots, residuals, corrections and their
	// orthonormal form, and those of the last iteration until they are collected.
	const batches = 2 * 4
	bytes := subspaceBytes(n, Capacity(count), tda) + number*batches*float64(Batch(count, tda))*float64(n) + modelBytes(o.Block)
	if order := sides(tda) * n; order <= o.CountLimit {
		bytes += definiteBytes(order)
	}
	return bytes
}
