package grid

import (
	"os"
	"strconv"
)

// Tune is temporary.
var Tune = func() [12]float64 {
	t := [12]float64{1e-2, 1e-4, 1e-2, 1.5, 1.6, 1, 3, 96, 2.6, 1.5}
	for i := range t {
		if v, err := strconv.ParseFloat(os.Getenv("T"+strconv.Itoa(i)), 64); err == nil {
			t[i] = v
		}
	}
	return t
}()
