package main

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"time"

	"gridbse/pipeline"
)

// coresTable compares each trace after the first, which is that of one thread, with it.
func coresTable(cores []int, traces []runTrace) *table {
	head := []string{"stage", "one thread (s)"}
	for _, n := range cores[1:] {
		head = append(head, fmt.Sprint(n, " cores"))
	}
	t := newTable("Predicted speed-up (share of the predicted time that is serial; parallel loops; tasks).", head...)
	row := func(name string, stages []pipeline.Stage) {
		one, _ := traces[0].predict(stages, 1)
		cells := []string{name, number(one.Seconds())}
		for i, n := range cores[1:] {
			many, detail := traces[i+1].predict(stages, n)
			// The least times of many tasks add up to less than that of a whole stage, which must not pass for a gain.
			summed, _ := traces[i+1].predict(stages, 1)
			cells = append(cells, fmt.Sprintf("%s (%s)", number(min(one, summed).Seconds()/many.Seconds()), detail))
		}
		t.add(cells...)
	}
	for _, stage := range traces[0].order {
		row(string(stage), []pipeline.Stage{stage})
	}
	row("whole job", slices.Collect(maps.Keys(traces[0].stages)))
	return t
}

// predict returns the time of some stages on so many cores, and what it is made of.
func (t runTrace) predict(stages []pipeline.Stage, cores int) (total time.Duration, detail string) {
	var (
		serial       time.Duration
		loops, tasks int
	)
	for _, stage := range stages {
		trace := t.stages[stage]
		total, serial, loops = total+trace.Predict(cores), serial+trace.Serial, loops+len(trace.Loops)
		for _, loop := range trace.Loops {
			serial, tasks = serial+loop.Before, tasks+len(loop.Tasks)
		}
	}
	return total, fmt.Sprintf("%.0f%%; %d; %d", 100*serial.Seconds()/max(total, 1).Seconds(), loops, tasks)
}

// loopsTable lists the callers whose loops lose most time on so many cores.
func loopsTable(cores int, run runTrace) *table {
	const listed = 30
	type sum struct {
		before, one, many time.Duration
		loops, tasks      int
	}
	sums := map[string]sum{}
	for stage, trace := range run.stages {
		for _, l := range trace.Loops {
			key := fmt.Sprintf("%s, %s", stage, l.Caller)
			s := sums[key]
			sums[key] = sum{s.before + l.Before, s.one + l.Predict(1), s.many + l.Predict(cores), s.loops + 1, s.tasks + len(l.Tasks)}
		}
	}
	lost := func(s sum) time.Duration { return s.before + s.many - (s.before+s.one)/time.Duration(cores) }
	callers := slices.SortedFunc(maps.Keys(sums), func(a, b string) int { return cmp.Compare(lost(sums[b]), lost(sums[a])) })
	t := newTable(fmt.Sprintf("The loops that lose most time on %d cores, against a perfect speed-up.", cores), "stage, caller", "serial work before (s)", "loops (s)", "speed-up", "loops", "tasks in each")
	for _, caller := range callers[:min(listed, len(callers))] {
		s := sums[caller]
		t.add(caller, number(s.before.Seconds()), number(s.many.Seconds()), number(s.one.Seconds()/s.many.Seconds()), strconv.Itoa(s.loops), strconv.Itoa(s.tasks/s.loops))
	}
	return t
}
