package grid

import (
	"os"
	"strconv"
)

// Tune is temporary.
var Tune = func() [16]float64 {
	t := [16]float64{1e-2, 1e-4, 0.3, 1.5, 1.6, 1, 3, 96, 2.6, 1.5, 1e-3, 7, 1, 0.03}
	for i := range t {
		if v, err := strconv.ParseFloat(os.Getenv("T"+strconv.Itoa(i)), 64); err == nil {
			t[i] = v
		}
	}
	return t
}()
