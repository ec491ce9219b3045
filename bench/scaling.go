package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strconv"
)

// jobs lists gridbse's jobs for one molecule.
func (b *bench) jobs(molecule string) (jobs []job) {
	for _, model := range b.models {
		for _, accuracy := range b.accuracies {
			jobs = append(jobs, job{molecule: molecule, model: model, accuracy: accuracy, threads: b.threads})
		}
	}
	return jobs
}

// scaling races gridbse against itself on 1, 2, 4, ... threads.
func (b *bench) scaling(ctx context.Context) error {
	head := []string{"molecule", "model", "accuracy", "threads", "whole process"}
	for s := range stageCount {
		head = append(head, s.String())
	}
	t := newTable("Speed-up over one thread (s), and the largest change in a result.", append(head, "energy (hartree)", "root (eV)")...)
	var failures []error
	for _, molecule := range b.molecules {
		for _, j := range b.jobs(molecule) {
			var entrants []*entrant
			for n := 1; n < 2*b.threads && ctx.Err() == nil; n *= 2 {
				j.threads = min(n, b.threads)
				entrants = append(entrants, b.ours(j))
			}
			b.race(ctx, entrants)
			for i, e := range entrants {
				if failures = append(failures, e.err); i > 0 && e.best != nil && entrants[0].best != nil {
					t.add(speedUp(entrants[0].best, e)...)
				}
			}
		}
	}
	if b.threads == 1 {
		failures = append(failures, errors.New("one thread has nothing to be compared with; raise -threads"))
	}
	b.heading()
	t.write(b.out)
	return errors.Join(failures...)
}

func speedUp(one *measurement, e *entrant) []string {
	many := e.best
	row := []string{e.name(), e.model, e.accuracy, strconv.Itoa(e.threads), ratio(one.total.seconds, many.total.seconds)}
	for s := range stageCount {
		row = append(row, ratio(one.stages[s].seconds, many.stages[s].seconds))
	}
	row = append(row, fmt.Sprintf("%.0e", math.Abs(one.energy-many.energy)))
	if len(one.roots) != len(many.roots) {
		return append(row, "the counts differ")
	}
	worst := 0.0
	for i, root := range one.roots {
		worst = max(worst, math.Abs(root-many.roots[i]))
	}
	return append(row, fmt.Sprintf("%.0e", worst))
}
