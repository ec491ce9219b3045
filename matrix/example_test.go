package matrix_test

import (
	"fmt"

	"gridbse/matrix"
)

// A view shares its elements with the matrix; a clone does not.
func Example() {
	m := matrix.Wrap(2, 3, []float64{1, 2, 3, 4, 5, 6})
	corner := m.View(0, 1, 2, 2)
	kept := corner.Clone()
	corner.Zero()
	fmt.Println(m.Data, kept.Row(1))
	// Output: [1 0 0 4 0 0] [5 6]
}
