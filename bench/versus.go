package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strconv"
	"strings"
)

// versus races gridbse against another build of it, against itself with other flags, or both.
func (b *bench) versus(ctx context.Context) error {
	if b.other == "" && b.otherFlags == "" {
		return errors.New("versus needs -other, -other-flags or both")
	}
	otherFlags := cmp.Or(b.otherFlags, b.flags)
	head := []string{"molecule", "functions", "time (s)", "peak memory (MiB)", "roots"}
	for s := range stageCount {
		head = append(head, s.String()+" (s)")
	}
	t := newTable(fmt.Sprintf("gridbse %s, over %s %s.", b.flags, cmp.Or(b.other, "gridbse"), otherFlags), head...)
	var failures []error
	for _, molecule := range b.molecules {
		if ctx.Err() != nil {
			break
		}
		j := job{molecule: molecule, threads: b.threads}
		ours, theirs := b.side("gridbse", b.gridbse, b.flags, j), b.side("the other", cmp.Or(b.other, b.gridbse), otherFlags, j)
		b.race(ctx, []*entrant{ours, theirs})
		failures = append(failures, ours.err, theirs.err, t.addVersus(ours, theirs, otherFlags == b.flags))
	}
	fmt.Fprintf(b.out, "%d states; %s.\n\n", b.states, b.conditions())
	t.write(b.out)
	return errors.Join(failures...)
}

// side returns an entrant whose flags are all given, but for a molecule's own basis.
func (b *bench) side(program, binary, flags string, j job) *entrant {
	words := strings.Fields(flags)
	if _, basis := splitBasis(j.molecule); basis != "" {
		words = append(words, "--basis", basis)
	}
	return &entrant{program: program, job: j, run: func(ctx context.Context, j job) (*measurement, error) {
		return b.runBinary(ctx, binary, j, words)
	}}
}

// addVersus adds the ratios of two runs. Those of the same job are given only if the roots agree.
func (t *table) addVersus(ours, theirs *entrant, sameJob bool) error {
	a, b := ours.best, theirs.best
	if a == nil || b == nil {
		t.add(ours.name(), missing, "a run failed")
		return nil
	}
	verdict, ok := "of other flags", true
	if model := "hf-bse"; sameJob {
		if a.stages[g0w0].seconds > 0 {
			model = "gw-bse"
		}
		verdict, ok = compareRoots(model, a.roots, b.roots)
	}
	if !ok {
		t.add(ours.name(), strconv.Itoa(a.functions), missing, missing, verdict)
		return fmt.Errorf("%v: the roots disagree\n  gridbse %.4f\n  the other %.4f", ours, a.roots, b.roots)
	}
	row := []string{ours.name(), strconv.Itoa(a.functions), ratio(a.total.seconds, b.total.seconds), ratio(a.total.mib, b.total.mib), verdict}
	for s := range stageCount {
		row = append(row, ratio(a.stages[s].seconds, b.stages[s].seconds))
	}
	t.add(row...)
	return nil
}
