package basissets_test

import (
	"testing"

	"gridbse/basissets"
	"gridbse/internal/molecules"
)

func TestWaterSizes(t *testing.T) {
	water, err := molecules.Get("water")
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		spec    string
		options basissets.Options
		want    int
	}{
		{"cc-pVDZ", basissets.Options{}, 24},
		{"6-31G(d)", basissets.Options{}, 19},
		{"cc-pvdz", basissets.Options{Cartesian: true, Uncontract: true}, 41},
	} {
		r, err := basissets.Build(c.spec, water, c.options)
		if err != nil {
			t.Fatal(err)
		}
		if got := r.Basis.Functions(); got != c.want {
			t.Errorf("%s %+v has %d functions, want %d", c.spec, c.options, got, c.want)
		}
	}
}
