package batch

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"time"
)

// Machine is what the jobs of a batch share.
type Machine struct {
	Cores  int
	Memory int64 // bytes
	// Program is the gridbse executable.
	Program string
	// AtOnce, if not zero, is the most jobs that may run at the same time.
	AtOnce int
	// Scratch, if not empty, is the folder for each job's large arrays.
	Scratch string
}

// Event tells that a job has begun, in the state Running, or has ended.
type Event struct {
	Status
	// Ended counts the jobs that have ended in this run, out of Total.
	Ended, Total int
}

// stopDelay is how long an interrupted job may take to stop before it is killed.
const stopDelay = 800 * time.Millisecond

// Run computes the jobs that are due, the longest first. A job that fails is no error: its Status tells.
func (f *Folder) Run(ctx context.Context, m Machine, report func(Event)) error {
	due, err := f.due(ctx)
	if err != nil {
		return err
	}
	var work float64 // of the jobs that have not ended
	for _, s := range due {
		work += s.CoreSeconds
		delete(f.manifest.Submitted, s.Name)
	}
	if err := f.save(); err != nil {
		return err
	}
	slices.SortStableFunc(due, func(a, b Status) int { return cmp.Compare(b.CoreSeconds, a.CoreSeconds) })

	type ending struct {
		Status
		cores int
	}
	endings := make(chan ending)
	free, running, ended, total := m.Cores, 0, 0, len(due)
	for running > 0 || len(due) > 0 && ctx.Err() == nil {
		if len(due) > 0 && ctx.Err() == nil && (m.AtOnce == 0 || running < m.AtOnce) {
			job := due[0].Job
			if cores := m.share(job, work, free); cores > 0 {
				free, running, due = free-cores, running+1, due[1:]
				report(Event{Status{Job: job, State: Running}, ended, total})
				go func() { endings <- ending{f.launch(ctx, m, job, cores), cores} }()
				continue
			}
		}
		e := <-endings
		free, running, work, ended = free+e.cores, running-1, work-e.CoreSeconds, ended+1
		report(Event{e.Status, ended, total})
	}
	return ctx.Err()
}

func (f *Folder) due(ctx context.Context) ([]Status, error) {
	all, err := f.Status(ctx)
	return slices.DeleteFunc(all, func(s Status) bool { return !s.due() }), err
}

// share returns the cores on which to start a job, or 0 if it should wait for more to be free.
// Each core comes with an equal part of the memory, so a job takes enough cores for its peak,
// and beyond that as many as its part of the remaining work.
func (m Machine) share(job Job, work float64, free int) int {
	cores := float64(m.Cores)
	least := min(max(1, int(math.Ceil(cores*float64(job.PeakBytes)/float64(m.Memory)))), m.Cores)
	fair := int(math.Round(cores * job.CoreSeconds / max(work, job.CoreSeconds, 1e-9)))
	if m.AtOnce > 0 {
		fair = max(fair, m.Cores/m.AtOnce) // or cores would lie idle
	}
	if free < least || 2*free < fair {
		return 0
	}
	return min(max(least, fair), free)
}

// launch runs a job's process to its end.
func (f *Folder) launch(ctx context.Context, m Machine, job Job, cores int) Status {
	memory := max(m.Memory/int64(m.Cores)*int64(cores), job.PeakBytes)
	cmd := exec.CommandContext(ctx, m.Program, "batch", "task", string(f.at), job.Name,
		"--threads", strconv.Itoa(cores), "--max-memory", fmt.Sprintf("%dB", memory), "--attached")
	cmd.Args = append(cmd.Args, scratchFlag(m.Scratch)...)
	var log bytes.Buffer
	cmd.Stderr, cmd.WaitDelay = &log, stopDelay
	// An attached task stops when its input closes. That needs no signals, and holds even if this process is killed.
	leash, err := cmd.StdinPipe()
	if err = errors.Join(err, remove(f.at.outcome(job.Name))); err == nil {
		cmd.Cancel = leash.Close
		err = cmd.Run()
	}
	s := f.fromFiles(job, lockFree)
	if s.State != Waiting && s.State != Killed {
		return s
	}
	// The process could not speak for itself.
	switch {
	case ctx.Err() != nil:
		s.State = Interrupted
	case cmd.ProcessState != nil && !cmd.ProcessState.Exited():
		s.State, s.Message = Killed, fmt.Sprintf("%v; if memory ran out, lower --max-memory", err)
	default:
		s.State, s.Message = Failed, fmt.Sprint(err)
		if os.WriteFile(f.at.log(job.Name), log.Bytes(), 0o666) == nil {
			s.Message += "; see " + f.at.log(job.Name)
		}
	}
	if err := writeJSON(f.at.outcome(job.Name), outcome{Format: format, State: s.State, Message: s.Message}); err != nil {
		s.Message += "; " + err.Error()
	}
	return s
}
