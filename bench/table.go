package main

import (
	"fmt"
	"io"
	"math"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"gridbse/internal/arith/simd"
)

// table is a Markdown table under a caption.
type table struct {
	caption string
	head    []string
	rows    [][]string
}

func newTable(caption string, head ...string) *table { return &table{caption: caption, head: head} }

// add appends a row, and fills the cells that are left with dashes.
func (t *table) add(cells ...string) {
	for len(cells) < len(t.head) {
		cells = append(cells, missing)
	}
	t.rows = append(t.rows, cells)
}

// write prints the table unless it is empty.
func (t *table) write(w io.Writer) {
	if len(t.rows) == 0 {
		return
	}
	fmt.Fprintf(w, "%s\n\n| %s |\n|%s\n", t.caption, strings.Join(t.head, " | "), strings.Repeat("---|", len(t.head)))
	for _, row := range t.rows {
		fmt.Fprintf(w, "| %s |\n", strings.Join(row, " | "))
	}
	fmt.Fprintln(w)
}

const missing = "–"

// number gives three digits, and no exponent.
func number(x float64) string {
	if !(x > 0) || math.IsInf(x, 0) {
		return missing
	}
	return strconv.FormatFloat(x, 'f', max(0, 2-int(math.Floor(math.Log10(x)))), 64)
}

// ratio gives ours/theirs, and then both.
func ratio(ours, theirs float64) string {
	if number(ours/theirs) == missing {
		return missing
	}
	places := 2
	if ours/theirs < 0.1 {
		places = 3
	}
	return fmt.Sprintf("%.*f (%s / %s)", places, ours/theirs, number(ours), number(theirs))
}

func threadCount(n int) string {
	if n == 1 {
		return "1 thread"
	}
	return fmt.Sprint(n, " threads")
}

// conditions describes what the figures depend on.
func (b *bench) conditions() string {
	level := simd.Best()
	if b.avx2 {
		level = min(level, simd.AVX2)
	}
	text := fmt.Sprintf("%s/%s, %s, best of %d, %v kernels", runtime.GOOS, runtime.GOARCH, threadCount(b.threads), b.repeats, level)
	if b.blasKernel != "" {
		text += ", OpenBLAS on its " + b.blasKernel + " kernel"
	}
	return text
}

// heading prints the conditions of a mode that runs molecules.
func (b *bench) heading() {
	method := strings.Join(strings.Fields(b.gw+" "+b.start), " on ")
	if method != "" {
		method += ", "
	}
	basis := b.basis + " unless named"
	if slices.Contains(b.models, dyeModel) {
		basis += " (the model dye has the basis of --preset dye)"
	}
	fmt.Fprintf(b.out, "%s%s, %d singlets; %s.\n\n", method, basis, b.states, b.conditions())
}

// stageTable returns a table for the rows of addStages.
func stageTable() *table {
	head := []string{"molecule", "functions", "model", "accuracy"}
	for s := range stageCount {
		head = append(head, s.String())
	}
	return newTable("gridbse by stage: seconds (peak MiB).", append(head, "whole process")...)
}

func (t *table) addStages(e *entrant) {
	if e.best == nil {
		t.add(e.name(), missing, e.model, e.accuracy)
		return
	}
	row := []string{e.name(), strconv.Itoa(e.best.functions), e.model, e.accuracy}
	for _, c := range append(e.best.stages[:], e.best.total) {
		cell := number(c.seconds)
		if c.mib > 0 {
			cell += fmt.Sprintf(" (%.0f)", c.mib)
		}
		row = append(row, cell)
	}
	t.add(row...)
}
