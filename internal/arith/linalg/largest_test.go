package linalg

import (
	"math"
	"slices"
	"testing"
)

func TestLargest(t *testing.T) {
	values := []float64{1, 5, math.NaN(), 3, 5, 0, 2, 7, 3, 5}
	for _, c := range []struct {
		floor float64
		most  int
		want  []int
	}{{0, 1, []int{7}}, {0, 3, []int{7, 1, 4}}, {2, 20, []int{7, 1, 4, 9, 3, 8}}, {7, 2, nil}, {0, 0, nil}} {
		if got := Largest(values, c.floor, c.most); !slices.Equal(got, c.want) {
			t.Errorf("at most %d above %g: got %v, want %v", c.most, c.floor, got, c.want)
		}
	}
}
