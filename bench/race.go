package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"strings"
)

// stage is a part of a calculation.
type stage int

const (
	integrals stage = iota
	hartreeFock
	g0w0
	betheSalpeter
	stageCount
)

func (s stage) String() string { return [...]string{"integrals", "ground state", "GW", "BSE"}[s] }

// cost is time in seconds and peak resident memory in MiB. NaN means not measured.
type cost struct{ seconds, mib float64 }

// plus returns the cost of two stages in a row.
func (c cost) plus(d cost) cost {
	if c.seconds == 0 || math.IsNaN(c.mib) {
		c.mib = d.mib
	}
	if d.mib > c.mib {
		c.mib = d.mib
	}
	return cost{c.seconds + d.seconds, c.mib}
}

// measurement is one run of one program.
type measurement struct {
	functions int
	energy    float64   // Hartree-Fock, hartree
	roots     []float64 // eV
	total     cost
	stages    [stageCount]cost // zero for a stage that the program does not time apart
}

// job is one calculation.
type job struct {
	molecule, model, accuracy string
	screening                 string // of gw-bse: the peer's convention
	threads                   int
}

func (j job) name() string { return strings.TrimSuffix(filepath.Base(j.molecule), ".xyz") }

// entrant is a program with a job, and its fastest run so far.
type entrant struct {
	program string
	run     func(context.Context, job) (*measurement, error)
	job
	best *measurement // nil if err is set
	err  error
}

func (b *bench) ours(j job) *entrant { return &entrant{program: "gridbse", run: b.runGridbse, job: j} }

func (e *entrant) String() string {
	return strings.TrimSpace(strings.Join([]string{e.program, e.name(), e.model, e.accuracy}, " ")) + ", " + threadCount(e.threads)
}

// race runs the entrants turn about. One that fails is not run again.
func (b *bench) race(ctx context.Context, entrants []*entrant) {
	for range b.repeats {
		for _, e := range entrants {
			if e.err != nil || e.best != nil && ctx.Err() != nil {
				continue
			}
			m, err := e.run(ctx, e.job)
			if err == nil && len(m.roots) == 0 {
				err = errors.New("it gave no roots")
			}
			if err != nil {
				e.best, e.err = nil, fmt.Errorf("%v: %w", e, err)
				fmt.Fprintln(b.log, e.err)
				continue
			}
			fmt.Fprintf(b.log, "%v: %s s, %s MiB\n", e, number(m.total.seconds), number(m.total.mib))
			if e.best == nil || m.total.seconds < e.best.total.seconds {
				e.best = m
			}
		}
	}
}
