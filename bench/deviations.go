package main

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/stat"
)

// deviations are computed values less their references.
type deviations []float64

var deviationHead = []string{"count", "mean", "mean absolute", "median absolute", "largest"}

// cells returns the statistics that deviationHead names.
func (d deviations) cells() []string {
	if len(d) == 0 {
		return []string{"0"}
	}
	sizes := make([]float64, len(d))
	for i, x := range d {
		sizes[i] = math.Abs(x)
	}
	largest := d[slices.Index(sizes, slices.Max(sizes))]
	slices.Sort(sizes)
	median := (sizes[(len(d)-1)/2] + sizes[len(d)/2]) / 2
	return []string{strconv.Itoa(len(d)), decimals(stat.Mean(d, nil)), decimals(stat.Mean(sizes, nil)), decimals(median), decimals(largest)}
}

// decimals gives three of them, or a dash for NaN.
func decimals(x float64) string {
	if math.IsNaN(x) {
		return missing
	}
	return strconv.FormatFloat(x, 'f', 3, 64)
}

// omissions lists what is left out, by reason.
type omissions struct {
	reasons []string
	names   map[string][]string
}

func (o *omissions) add(reason, name string) {
	if o.names == nil {
		o.names = map[string][]string{}
	}
	if o.names[reason] == nil {
		o.reasons = append(o.reasons, reason)
	}
	o.names[reason] = append(o.names[reason], name)
}

func (o *omissions) write(w io.Writer, caption string) {
	t := newTable(caption, "reason", "count", "which")
	for _, reason := range o.reasons {
		t.add(reason, fmt.Sprint(len(o.names[reason])), strings.Join(o.names[reason], ", "))
	}
	t.write(w)
}

// tooLarge is the reason for a molecule above -size.
func (s *survey) tooLarge() string {
	return fmt.Sprintf("more than %d atoms besides hydrogen", s.size)
}
