package batch

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"os"
	"slices"

	"gridbse/internal/fault"
	"gridbse/pipeline"
)

// task is all that a job's process needs, so that a later edit of the inputs cannot reach a queued job.
type task struct {
	Format   int               `json:"format"`
	Geometry pipeline.Geometry `json:"geometry"`
	Settings pipeline.Options  `json:"settings"`
	// Warnings are those of reading the geometry.
	Warnings []string `json:"warnings,omitempty"`
}

// sameNumbers reports whether two tasks give the same numbers.
func (t task) sameNumbers(other task) bool {
	a, errA := json.Marshal(t.Settings)
	b, errB := json.Marshal(other.Settings)
	return errA == nil && errB == nil && bytes.Equal(a, b) &&
		t.Geometry.Charge == other.Geometry.Charge && slices.Equal(t.Geometry.Atoms, other.Geometry.Atoms)
}

// outcome is a process's last word on a job that is not done.
type outcome struct {
	Format  int    `json:"format"`
	State   State  `json:"state"`
	Message string `json:"message,omitempty"`
}

// Work is the body of a job's process. It runs the named job of the batch in dir, from its
// checkpoint if it has one, and leaves the result, or the reason why there is none.
func Work(ctx context.Context, dir, job string, maxMemory int64, progress func(pipeline.Event)) error {
	at := layout(dir)
	var t task
	if err := readJSON(at.task(job), &t); err != nil || t.Format != format {
		return fault.Input("%s is missing, damaged or of another format; run gridbse batch again", at.task(job))
	}
	if err := writeJSON(at.outcome(job), outcome{Format: format, State: Running}); err != nil {
		return err
	}
	t.Settings.Checkpoint, t.Settings.MaxMemory, t.Settings.Progress = at.checkpoint(job), maxMemory, progress
	err := t.run(ctx, at.result(job))
	if err == nil {
		return errors.Join(unlessAbsent(os.Remove(at.checkpoint(job))), os.Remove(at.outcome(job)))
	}
	last := outcome{format, Failed, err.Error()}
	switch {
	case errors.Is(err, fault.ErrInput):
		last.State = Refused
	case errors.Is(err, fault.ErrNumerical):
		last.State = Unsolved
	case ctx.Err() != nil:
		last.State, last.Message = Interrupted, ""
	}
	return errors.Join(err, writeJSON(at.outcome(job), last))
}

// run writes a result that is whole, or that holds the stages before a numerical failure.
func (t task) run(ctx context.Context, path string) error {
	mol, err := t.Geometry.Molecule()
	if err != nil {
		return err
	}
	result, err := pipeline.Run(ctx, mol, t.Settings)
	if result == nil || err != nil && !errors.Is(err, fault.ErrNumerical) {
		return err
	}
	result.Geometry = t.Geometry
	result.Warnings = slices.Insert(result.Warnings, 0, t.Warnings...)
	if failed := write(path, result.WriteJSON); failed != nil {
		return failed
	}
	return err
}
