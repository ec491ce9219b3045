package main

import (
	"io"
	"regexp"
	"strings"
	"testing"
)

func TestCoresPredictsEveryStage(t *testing.T) {
	var out strings.Builder
	if err := run(t.Context(), []string{"cores", "water", "-basis", "sto-3g", "-cores", "4"}, &out, io.Discard); err != nil {
		t.Fatal(err)
	}
	for _, stage := range []string{"integrals", "hf", "gw", "bse", "whole job"} {
		if !regexp.MustCompile(`\| ` + stage + ` \| [\d.]+ \| [\d.]+ \(\d+%; [1-9]\d*; [1-9]\d*\) \|`).MatchString(out.String()) {
			t.Errorf("no prediction for %s in\n%s", stage, &out)
		}
	}
}
