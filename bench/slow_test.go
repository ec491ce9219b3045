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
