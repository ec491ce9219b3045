package pages

import (
	"runtime"
	"slices"
	"testing"
)

func TestZerosAreZeroInMemoryThatWasUsed(t *testing.T) {
	for _, n := range []int{0, 5, hugePage/8 - 1, hugePage / 8, 3*hugePage/8 + 7} {
		for range 3 {
			data := Zeros(n)
			if len(data) != n || slices.ContainsFunc(data, func(x float64) bool { return x != 0 }) {
				t.Fatalf("Zeros(%d) has %d values, not all zero", n, len(data))
			}
			for i := range data {
				data[i] = 1
			}
			runtime.GC()
		}
	}
}

func TestUntouchedOutlivesCollections(t *testing.T) {
	kept := Untouched(hugePage / 4)
	for i := range kept {
		kept[i] = float64(i)
	}
	for range 3 {
		runtime.GC()
		Zeros(len(kept))
	}
	for i, x := range kept {
		if x != float64(i) {
			t.Fatalf("value %d has become %v", i, x)
		}
	}
}
