//go:build slow

package main

import (
	"bytes"
	"io"
	"slices"
	"strings"
	"testing"

	"gridbse/internal/testkit/must"
)

func TestTimesGridbseWithoutAPeer(t *testing.T) {
	var out bytes.Buffer
	if err := run(t.Context(), strings.Fields("compare -molecules water -repeats 1"), &out, io.Discard); err != nil {
		t.Fatal(err)
	}
	if rows := strings.Count(out.String(), "| water | 24 |"); rows != 4 {
		t.Errorf("%d rows for two models and two accuracies:\n%s", rows, &out)
	}
}

func TestComparesThreadsWithCopies(t *testing.T) {
	var out, log bytes.Buffer
	if err := run(t.Context(), strings.Fields("threads -molecules water -repeats 1 -threads 3"), &out, &log); err != nil {
		t.Fatal(err)
	}
	if strings.Count(out.String(), "| water | hf-bse |") != 2 || strings.Count(log.String(), "copies of gridbse") != 2 {
		t.Errorf("want a row and a run of copies for 2 and for 3 threads:\n%s\n%s", &out, &log)
	}
}

func TestSurveysComputeOnceAndResume(t *testing.T) {
	b := &bench{dir: t.TempDir()}
	must.Succeed(t, b.build(t.Context()))
	shared := []string{writeFiles(t, madeUp), "-size", "1", "-results", t.TempDir(), "-gridbse", b.gridbse}
	for _, fresh := range []bool{true, false} {
		log := wantLines(t, slices.Concat([]string{"quest"}, shared, []string{"-sets", "main,rad"}),
			"| singlet, all | gridbse | 2 |", "| doublet | gridbse | 1 |", "| triplet | gridbse | 1 |")
		log += wantLines(t, slices.Concat([]string{"gw100"}, shared, []string{"-methods", "hf"}), "| MOLGW | 1 |")
		if ran := log != ""; ran != fresh {
			t.Errorf("a fresh folder: %v; the runs:\n%s", fresh, log)
		}
	}
}

func TestRacesTwoSetsOfFlags(t *testing.T) {
	args := []string{"versus", "-molecules", "water@sto-3g", "-repeats", "1", "-states", "2", "-flags", "--model tdhf", "-other-flags"}
	wantLines(t, append(args, "--model hf-bse"), "| water@sto-3g | 7 |", "of other flags")
	wantLines(t, append(args, "--model tdhf"), "2 within 0.0 meV")
}
