package main

import (
	"bytes"
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"runtime"
	"runtime/debug"
	"runtime/pprof"
	"strconv"
	"strings"

	"gridbse/bse"
	"gridbse/gto"
	"gridbse/internal/arith/par"
	"gridbse/pipeline"
)

// between names the work outside the stages.
const between pipeline.Stage = "between the stages"

// runTrace is the record of one run, stage by stage.
type runTrace struct {
	order  []pipeline.Stage
	stages map[pipeline.Stage]par.Trace
}

// least returns t with the lesser times of two runs. The other may be empty.
func (t runTrace) least(other runTrace) runTrace {
	for stage, twin := range other.stages {
		trace := t.stages[stage]
		trace.Least(twin)
		t.stages[stage] = trace
	}
	return t
}

// predictCores prints the speed-up that a job should have on many cores. It runs the job on one
// thread for each count of cores, cut into the tasks that so many would get, and times every task.
func predictCores(ctx context.Context, args []string, out, log io.Writer) error {
	f := flag.NewFlagSet("cores MOLECULE", flag.ContinueOnError)
	f.SetOutput(log)
	counts := list{"8", "32", "128"}
	f.Var(&counts, "cores", "the numbers of cores")
	basis := f.String("basis", "cc-pVDZ", "basis set")
	model := f.String("model", "gw-bse", "model")
	accuracy := f.String("accuracy", "fast", "accuracy")
	repeats := f.Int("repeats", 3, "runs for each number of cores; each task's least time counts")
	profile := f.String("profile", "", "`file` for a CPU profile of the last run; what is not under par.(*Recorder).loop is serial")
	name := "pentacene"
	if len(args) > 0 && !strings.HasPrefix(args[0], "-") {
		name, args = args[0], args[1:]
	}
	if err := f.Parse(args); err != nil {
		return err
	}
	if f.NArg() > 0 {
		return fmt.Errorf("unexpected argument %q; one molecule goes before the flags", f.Arg(0))
	}
	if *repeats < 1 {
		return errors.New("-repeats must be at least 1")
	}
	cores := []int{1}
	for _, word := range counts {
		n, err := strconv.Atoi(word)
		if err != nil || n < 2 {
			return fmt.Errorf("-cores takes whole numbers from 2 on, not %q", word)
		}
		cores = append(cores, n)
	}
	xyz, err := geometry(name)
	if err != nil {
		return err
	}
	input, err := gto.Read(bytes.NewReader(xyz), name, gto.ReadOptions{})
	if err != nil {
		return err
	}
	options := pipeline.Options{Basis: *basis, Model: bse.Model(*model), Accuracy: pipeline.Accuracy(*accuracy)}
	traces := make([]runTrace, len(cores))
	for turn := range *repeats * len(cores) {
		i := turn % len(cores)
		fmt.Fprintf(log, "%s, cut for %s\n", name, threadCount(cores[i]))
		debug.FreeOSMemory() // each run takes its own page faults
		run := func() error {
			trace, err := traceRun(ctx, input.Molecule, options, cores[i])
			traces[i] = trace.least(traces[i])
			return err
		}
		if err := profiled(run, *profile, turn == *repeats*len(cores)-1); err != nil {
			return err
		}
	}
	fmt.Fprintf(out, "%s, %s, %s, %s.\n\n", name, *basis, *model, *accuracy)
	coresTable(cores, traces).write(out)
	last := len(cores) - 1
	loopsTable(cores[last], traces[last]).write(out)
	return nil
}

// profiled calls run, and writes its CPU profile if that is wanted and has a path.
func profiled(run func() error, path string, wanted bool) error {
	if path == "" || !wanted {
		return run()
	}
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	if err = pprof.StartCPUProfile(file); err == nil {
		err = run()
		pprof.StopCPUProfile()
	}
	return errors.Join(err, file.Close())
}

func traceRun(ctx context.Context, molecule gto.Molecule, options pipeline.Options, workers int) (runTrace, error) {
	runtime.LockOSThread() // for threadTime
	defer runtime.UnlockOSThread()
	recorder, stop := par.Record(workers, threadTime)
	defer stop()
	t := runTrace{stages: map[pipeline.Stage]par.Trace{}}
	book := func(stage pipeline.Stage) {
		sum, more := t.stages[stage], recorder.Cut()
		t.stages[stage] = par.Trace{Serial: sum.Serial + more.Serial, Loops: append(sum.Loops, more.Loops...)}
	}
	options.Progress = func(e pipeline.Event) {
		if e.Kind == pipeline.Started {
			book(between)
		}
		if e.Kind == pipeline.Finished {
			book(e.Stage)
			t.order = append(t.order, e.Stage)
		}
	}
	_, err := pipeline.Run(ctx, molecule, options)
	book(between)
	t.order = append(t.order, between)
	return t, err
}
