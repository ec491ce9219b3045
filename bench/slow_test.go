//go:build slow

package main

import (
	"bytes"
	"io"
	"strings"
	"testing"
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
