package pipeline

import (
	"errors"
	"math"
	"strings"
	"testing"

	"gridbse/matrix"
)

func TestANaNIsAnErrorThatNamesTheStage(t *testing.T) {
	for stage, p := range map[Stage]*product{
		StageIntegrals: {matrices: []matrix.Dense{matrix.Wrap(2, 1, []float64{0, math.Inf(1)})}},
		StageHF:        {HF: &HF{Dipole: [3]float64{0, math.NaN(), 0}}},
		StageGW:        {GW: &GW{Weights: []float64{math.Inf(-1)}}},
		StageBSE:       {BSE: &BSE{States: []State{{OscillatorStrength: math.NaN()}}}},
	} {
		if err := p.finite(stage); !errors.Is(err, ErrNumerical) || !strings.Contains(err.Error(), "the "+string(stage)+" stage") {
			t.Errorf("%s: %v", stage, err)
		}
	}
}
