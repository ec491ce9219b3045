//go:build slow

package response

import (
	"math"
	"testing"
)

// The hidden roots fall anywhere among the others, and now and then just below the last one wanted.
func TestSearchOnManyHiddenOperators(t *testing.T) {
	alarms := 0
	for seed := range 60 {
		op := hidden(uint64(seed), 300, seed%2 == 0, 0.26+0.003*float64(seed))
		want := mustDense(t, op, 24).Energies
		for count := 1; count <= 12; count++ {
			roots, report, err := Lowest(t.Context(), op, Options{Count: count, Tolerance: 3e-4, Degeneracy: 2e-4})
			if err != nil || len(roots.Energies) < Whole(want, count, 1e-4) {
				t.Fatalf("seed %d, %d roots: got %d, error %v", seed, count, len(roots.Energies), err)
			}
			for k, omega := range roots.Energies {
				if !(math.Abs(omega-want[k]) < 5e-6) {
					t.Errorf("seed %d, %d roots: root %d is %.8f, want %.8f", seed, count, k+1, omega, want[k])
				}
			}
			alarms += report.Alarms
		}
	}
	if t.Logf("%d alarms in 720 solves", alarms); alarms < 100 {
		t.Error("the iteration missed too few roots to put the search to the test")
	}
}
