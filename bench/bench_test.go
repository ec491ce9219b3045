package main

import (
	"bytes"
	"context"
	"errors"
	"io"
	"math"
	"strings"
	"testing"
	"time"
)

func TestCompareRoots(t *testing.T) {
	ours := []float64{5, 6, 7, 8, 13, 14}
	for _, c := range []struct {
		model   string
		theirs  []float64
		verdict string
		ok      bool
	}{
		{"hf-bse", []float64{5.002, 6, 7, 8, 13, 14}, "6 within 2.0 meV", true},
		{"hf-bse", []float64{5, 7, 8, 13, 14, 15}, "5 within 0.0 meV; 1 not among the peer's", true},
		{"hf-bse", []float64{5, 5.5, 6, 7, 8, 13}, "disagree at 5.500 eV", false},
		{"hf-bse", []float64{5, 6.02, 7, 8, 13, 14}, "disagree at 6.020 eV", false},
		{"hf-bse", []float64{5, math.NaN()}, "disagree at NaN eV", false},
		{"hf-bse", []float64{5, 20}, "only 1 of 6 agree", false},
		{"gw-bse", []float64{5, 6.02, 7, 8, 12.5, 14.5}, "4 within 20.0 meV", true},
	} {
		if verdict, ok := compareRoots(c.model, ours, c.theirs); verdict != c.verdict || ok != c.ok {
			t.Errorf("%v: got %q, %v", c.theirs, verdict, ok)
		}
	}
}

// scripted returns an entrant whose runs take the given times, and that notes each in order.
func scripted(name string, order *string, root float64, seconds ...float64) *entrant {
	e := &entrant{program: name, job: job{molecule: "water", model: "hf-bse", accuracy: "fast"}}
	e.run = func(context.Context, job) (*measurement, error) {
		if *order += name; len(seconds) == 0 {
			return nil, errTimeLimit
		}
		m := &measurement{functions: 24, roots: []float64{root}, total: cost{seconds[0], 100}}
		m.stages[hartreeFock], seconds = m.total, seconds[1:]
		return m, nil
	}
	return e
}

func TestRaceAndTables(t *testing.T) {
	b, order := &bench{repeats: 3, log: io.Discard, python: "python3"}, ""
	ours, peer := scripted("a", &order, 9, 3, 1, 2), scripted("b", &order, 9, 4, 5, 6)
	wrong, slow := scripted("c", &order, 8, 1, 1, 1), scripted("d", &order, 9)
	b.race(t.Context(), []*entrant{ours, peer, wrong, slow})
	if order != "abcdabcabc" {
		t.Errorf("the order of the runs is %s", order)
	}
	p := b.peers()[0]
	if err := errors.Join(p.record(ours, peer), p.record(ours, slow)); err != nil {
		t.Error(err)
	}
	if p.record(ours, wrong) == nil {
		t.Error("roots that disagree are no error")
	}
	var out bytes.Buffer
	p.whole.write(&out)
	want := `| water | hf-bse | fast | 24 | 0.25 (1.00 / 4.00) | 1.00 (100 / 100) | 1 within 0.0 meV |
| water | hf-bse | fast | 24 | PySCF passed its time limit | – | – |
| water | hf-bse | fast | 24 | – | – | disagree at 8.000 eV |`
	if !strings.Contains(out.String(), want) {
		t.Errorf("got\n%s", &out)
	}
}

func TestHeadingNamesTheBasisOfEachModel(t *testing.T) {
	for model, want := range map[string]string{
		"hf-bse": "cc-pVDZ unless named, 5 singlets",
		dyeModel: "cc-pVDZ unless named (the model dye has the basis of --preset dye), 5 singlets",
	} {
		var out bytes.Buffer
		b := &bench{out: &out, basis: "cc-pVDZ", states: 5, models: list{model}}
		b.heading()
		if !strings.HasPrefix(out.String(), want) {
			t.Errorf("the heading for %s is %s", model, &out)
		}
	}
}

func TestStagePeaks(t *testing.T) {
	p, began := new(process), time.Unix(100, 0)
	for i, mib := range []float64{10, 50, 20, 30, 90, 40} {
		p.samples = append(p.samples, sample{began.Add(duration(float64(i) + 0.5)), mib})
	}
	want := [stageCount]cost{{2, 50}, {0.25, 20}, {}, {3.5, 90}}
	if got := (stageSeconds{Integrals: 2, HF: 0.25, BSE: 3.5}).costs(p, began); got != want {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestGrowthRecoversExponents(t *testing.T) {
	var runs []*entrant
	for _, n := range []float64{100, 200, 400} {
		m := &measurement{functions: int(n), total: cost{1e-6 * n * n * n, 0.01 * n * n}}
		runs = append(runs, &entrant{job: job{molecule: "alkane"}, best: m})
	}
	if rows := exponents(runs).rows; len(rows) != 1 || strings.Join(rows[0], " ") != "whole process 3.00 3.00 3.00 2.00 2.00 2.00" {
		t.Errorf("got %q", rows)
	}
	var svg bytes.Buffer
	if err := drawGrowth(&svg, runs); err != nil || !strings.Contains(svg.String(), "peak MiB") {
		t.Errorf("no plot of the memory: %v", err)
	}
}

func TestRefusals(t *testing.T) {
	for args, want := range map[string]string{
		"race": "usage", "compare -molecules unobtainium": "built-in molecules", "compare water": "-molecules",
		"threads -repeats 0": "at least 1", "routine svd 2 2 2 0": "svd",
	} {
		if err := run(t.Context(), strings.Fields(args), io.Discard, io.Discard); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v", args, err)
		}
	}
}
