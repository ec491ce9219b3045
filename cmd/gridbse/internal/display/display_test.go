package display

import (
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"gridbse/pipeline"
)

func TestNames(t *testing.T) {
	atoms := func(symbols string) (g pipeline.Geometry) {
		for s := range strings.FieldsSeq(symbols) {
			g.Atoms = append(g.Atoms, pipeline.Atom{Element: s})
		}
		return g
	}
	state := pipeline.State{Transitions: []pipeline.Transition{{From: 3, To: 6, Weight: 0.6}, {From: 5, To: 8, Weight: 0.3}, {From: 4, To: 6, Weight: 0.05}}}
	for got, want := range map[string]string{
		Formula(atoms("Br H C H H")): "CH3Br",
		Formula(atoms("O C O")):      "CO2",
		Formula(atoms("H Br")):       "BrH",
		strings.Join(Transitions(&pipeline.Result{HF: &pipeline.HF{Occupied: 5}}, state), ", "): "HOMO-2 → LUMO 60%, HOMO → LUMO+2 30%",
		Line("a\x1b[2J\nb\u202e"): "a [2J b ",
		Duration(1800):            "30 min",
	} {
		if got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestProgressShowsOnATerminalAfterASecond(t *testing.T) {
	for _, c := range []struct {
		terminal, quiet, shown bool
		takes                  time.Duration
	}{
		{terminal: true, takes: 1500 * time.Millisecond, shown: true},
		{terminal: true, takes: 900 * time.Millisecond},
		{terminal: true, quiet: true, takes: time.Minute},
		{takes: time.Minute},
	} {
		synctest.Test(t, func(t *testing.T) {
			var out strings.Builder
			p := NewProgress(&out, pipeline.Options{}, c.terminal, c.quiet)
			p.Report(pipeline.Event{Kind: pipeline.Started, Stage: pipeline.StageGW})
			p.Report(pipeline.Event{Kind: pipeline.Advanced, Stage: pipeline.StageGW, Done: 0.5})
			time.Sleep(c.takes)
			p.Report(pipeline.Event{Kind: pipeline.Warned, Warning: "mind"})
			p.Close()
			before, warned := strings.CutSuffix(out.String(), "gridbse: warning: mind\n")
			shown := strings.Contains(before, "G0W0  [##########          ]  50%") && strings.HasSuffix(before, " \r")
			if !warned || shown != c.shown || !shown && before != "" {
				t.Errorf("%+v printed %q", c, out.String())
			}
		})
	}
}
