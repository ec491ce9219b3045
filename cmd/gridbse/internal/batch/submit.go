package batch

import (
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"math/bits"
	"os"
	"slices"
	"strings"

	"github.com/kballard/go-shellquote"

	"gridbse/cmd/gridbse/internal/slurm"
)

// Cluster is how to submit the jobs of a batch.
type Cluster struct {
	// Cores is the number for each job.
	Cores int
	// Options are passed on to sbatch.
	Options []string
	// Program is the gridbse executable, which the nodes must see at the same path.
	Program string
}

// submission is a job's task and what it asked for.
type submission struct {
	Array   string `json:"array"`
	Index   int    `json:"index"`
	MiB     int64  `json:"mib"`
	Minutes int    `json:"minutes"`
}

func (s submission) id() string { return fmt.Sprintf("%s_%d", s.Array, s.Index) }

// request returns what a job asks of Slurm: its plan with room to spare,
// and twice as much as before of whatever it ran out of.
func request(s Status, cores int, before submission) submission {
	seconds := s.CoreSeconds / math.Pow(float64(cores), 0.8) // more cores are not that many times as fast
	r := submission{MiB: s.PeakBytes*5/4>>20 + 128, Minutes: 10 + int(4*seconds/60)}
	switch s.State {
	case TimedOut:
		r.MiB, r.Minutes = max(r.MiB, before.MiB), max(r.Minutes, 2*before.Minutes)
	case OutOfMemory:
		r.MiB, r.Minutes = max(r.MiB, 2*before.MiB), max(r.Minutes, before.Minutes)
	}
	return r
}

// Submit queues the jobs that are due, and reports each array with its job ID.
// Jobs whose memory is within a factor of two share an array, as far as the cluster allows.
func (f *Folder) Submit(ctx context.Context, c Cluster, report func(id string, a slurm.Array)) error {
	due, err := f.due(ctx)
	if err != nil || len(due) == 0 {
		return err
	}
	most, err := slurm.MaxTasks(ctx)
	if err != nil {
		return err
	}
	program, err := f.lasting(c.Program)
	if err != nil {
		return err
	}
	requests, classes := map[string]submission{}, map[int][]string{}
	for _, s := range due {
		requests[s.Name] = request(s, c.Cores, f.manifest.Submitted[s.Name])
		class := bits.Len64(uint64(requests[s.Name].MiB >> 9))
		classes[class] = append(classes[class], s.Name)
	}
	for _, class := range slices.Sorted(maps.Keys(classes)) {
		for jobs := range slices.Chunk(classes[class], most) {
			a := slurm.Array{Script: script(program, f.at, jobs), Tasks: len(jobs), CPUs: c.Cores, Logs: f.at.work(""), Options: c.Options}
			for _, job := range jobs {
				a.MiB, a.Minutes = max(a.MiB, requests[job].MiB), max(a.Minutes, requests[job].Minutes)
			}
			id, err := f.submit(ctx, a, jobs)
			if err != nil {
				return err
			}
			report(id, a)
		}
	}
	return nil
}

func (f *Folder) submit(ctx context.Context, a slurm.Array, jobs []string) (string, error) {
	err := ctx.Err()
	for _, job := range jobs {
		err = errors.Join(err, unlessAbsent(os.Remove(f.at.outcome(job))))
	}
	if err != nil {
		return "", err
	}
	// An interrupted sbatch could leave an array in the queue that the batch does not know.
	id, err := a.Submit(context.WithoutCancel(ctx))
	if err != nil {
		return "", err
	}
	for i, job := range jobs {
		f.manifest.Submitted[job] = submission{id, i, a.MiB, a.Minutes}
	}
	return id, f.save()
}

// script runs the job at the task's index, with the cores and memory that Slurm granted.
func script(program string, at layout, jobs []string) string {
	return `#!/bin/sh
set -- ` + shellquote.Join(jobs...) + `
shift "$SLURM_ARRAY_TASK_ID"
cores=${SLURM_CPUS_PER_TASK:-1}
mib=${SLURM_MEM_PER_NODE:-$((${SLURM_MEM_PER_CPU:-0} * cores))}
set -- "$1" --threads "$cores"
[ "$mib" -eq 0 ] || set -- "$@" --max-memory "${mib}MiB"
exec ` + shellquote.Join(program, "batch", "task", string(at)) + ` "$@"
`
}

// lasting returns a path at which the program outlives this process, which one built by "go run" may not.
func (f *Folder) lasting(program string) (string, error) {
	if !strings.Contains(program, "go-build") {
		return program, nil
	}
	source, err := os.Open(program)
	if err != nil {
		return "", err
	}
	defer source.Close()
	copied := f.at.work("gridbse")
	if err := os.Remove(copied); unlessAbsent(err) != nil { // a running task keeps the old one
		return "", err
	}
	err = write(copied, func(w io.Writer) error {
		_, err := io.Copy(w, source)
		return err
	})
	if err != nil {
		return "", err
	}
	return copied, os.Chmod(copied, 0o755)
}
