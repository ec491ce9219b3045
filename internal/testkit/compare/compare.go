// Package compare holds the tests' comparisons of numbers. Each fails on a NaN, and
// on having nothing to compare.
package compare

import (
	"math"
	"testing"

	"gridbse/matrix"
)

// Near fails the test unless got is within bound of want, and returns their distance.
func Near(t testing.TB, what string, got, want, bound float64) float64 {
	t.Helper()
	off := math.Abs(got - want)
	if !(off <= bound) {
		t.Errorf("%s is %.12g, want %.12g: off by %.2g, over %.2g", what, got, want, off, bound)
	}
	return off
}

// Lists is Near for two lists of one length. It reports the worst element only.
func Lists(t testing.TB, what string, got, want []float64, bound float64) float64 {
	t.Helper()
	if len(got) != len(want) || len(want) == 0 {
		t.Errorf("%s: cannot compare %d values with %d", what, len(got), len(want))
		return math.Inf(1)
	}
	worst, at := 0.0, 0
	for i := range want {
		if off := math.Abs(got[i] - want[i]); off > worst || math.IsNaN(off) {
			worst, at = off, i
		}
	}
	if !(worst <= bound) {
		t.Errorf("%s: element %d is %.12g, want %.12g: off by %.2g, over %.2g", what, at, got[at], want[at], worst, bound)
	}
	return worst
}

// Matrices is Lists for two matrices of one shape.
func Matrices(t testing.TB, what string, got, want matrix.Dense, bound float64) float64 {
	t.Helper()
	if got.Rows != want.Rows || got.Cols != want.Cols {
		t.Errorf("%s is %d × %d, want %d × %d", what, got.Rows, got.Cols, want.Rows, want.Cols)
		return math.Inf(1)
	}
	return Lists(t, what, got.Clone().Data, want.Clone().Data, bound)
}
