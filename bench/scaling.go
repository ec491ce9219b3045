package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"strconv"
	"sync"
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
	head := []string{"molecule", "model", "accuracy", "threads", "the machine allows", "whole process"}
	for s := range stageCount {
		head = append(head, s.String())
	}
	t := newTable("Speed-up over one thread (s), and the largest change in a result.", append(head, "energy (hartree)", "root (eV)")...)
	var failures []error
	for _, molecule := range b.molecules {
		for _, j := range b.jobs(molecule) {
			failures = append(failures, b.raceThreads(ctx, j, t))
		}
	}
	if b.threads == 1 {
		failures = append(failures, errors.New("one thread has nothing to be compared with; raise -threads"))
	}
	b.heading()
	t.write(b.out)
	return errors.Join(failures...)
}

// raceThreads races one job on each number of threads, and adds a row to t for each above one.
func (b *bench) raceThreads(ctx context.Context, j job, t *table) error {
	if ctx.Err() != nil {
		return nil
	}
	type rivals struct{ threads, copies *entrant }
	j.threads = 1
	one := b.ours(j)
	entrants := []*entrant{one}
	var rows []rivals
	for j.threads < b.threads {
		j.threads = min(2*j.threads, b.threads)
		r := rivals{b.ours(j), &entrant{program: "copies of gridbse", run: b.runCopies, job: j}}
		rows, entrants = append(rows, r), append(entrants, r.threads, r.copies)
	}
	b.race(ctx, entrants)
	failures := []error{one.err}
	for _, r := range rows {
		failures = append(failures, r.threads.err, r.copies.err)
		if one.best != nil && r.threads.best != nil && r.copies.best != nil {
			t.add(speedUp(one.best, r.copies.best, r.threads)...)
		}
	}
	return errors.Join(failures...)
}

// runCopies runs the job on one thread, once on each of its threads at the same time.
// Its seconds are those for each copy finished: what a run with no serial part would take
// on cores that share caches, memory and power.
func (b *bench) runCopies(ctx context.Context, j job) (*measurement, error) {
	runs, errs := make([]*measurement, j.threads), make([]error, j.threads)
	j.threads = 1
	var group sync.WaitGroup
	for i := range runs {
		group.Go(func() {
			own := *b
			own.log = io.Discard
			if own.dir, errs[i] = os.MkdirTemp(b.dir, "copy"); errs[i] == nil {
				runs[i], errs[i] = own.runGridbse(ctx, j)
			}
		})
	}
	group.Wait()
	if err := cmp.Or(errs...); err != nil {
		return nil, err
	}
	rate := 0.0
	for _, m := range runs {
		rate += 1 / m.total.seconds
	}
	runs[0].total.seconds = 1 / rate
	return runs[0], nil
}

func speedUp(one, copies *measurement, e *entrant) []string {
	many := e.best
	row := []string{e.name(), e.model, e.accuracy, strconv.Itoa(e.threads)}
	row = append(row, ratio(one.total.seconds, copies.total.seconds), ratio(one.total.seconds, many.total.seconds))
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
