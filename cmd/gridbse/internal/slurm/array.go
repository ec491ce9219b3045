package slurm

import (
	"context"
	"fmt"
	"regexp"
	"strings"

	"gridbse/internal/fault"
)

// Array is a script to run once for each index from 0 to Tasks-1, and what each run asks for.
type Array struct {
	Script  string
	Tasks   int
	CPUs    int
	MiB     int64
	Minutes int
	// AtOnce, if not zero, is the most tasks that may run at the same time.
	AtOnce int
	// After lists arrays of one cluster that must end before this one begins there.
	After []ID
	// Logs is the absolute path of the folder for each task's output, which LogName names.
	Logs string
	// Options win over the fields above.
	Options Options
}

// LogName returns the name of the file that holds a task's output.
func LogName(id string) string { return "slurm-" + id + ".log" }

// String tells the array's size and what each task asks for.
func (a Array) String() string {
	text := fmt.Sprintf("tasks 0-%d", a.Tasks-1)
	if a.AtOnce > 0 {
		text += fmt.Sprintf(", %d at once", a.AtOnce)
	}
	return text + ", with " + strings.Join(a.request(), " ")
}

func (a Array) request() []string {
	args := []string{fmt.Sprintf("--cpus-per-task=%d", a.CPUs)}
	if !a.Options.has(memoryPerUnit) { // sbatch takes only one kind
		args = append(args, fmt.Sprintf("--mem=%dM", a.MiB))
	}
	args = append(append(args, fmt.Sprintf("--time=%d", a.Minutes)), a.Options...)
	if len(a.After) == 0 {
		return args
	}
	dependency := "--dependency=afterany"
	for _, id := range a.After {
		dependency += ":" + id.Number
	}
	if cluster := a.After[0].Cluster; cluster != "" {
		args = append(args, "--clusters="+cluster)
	}
	return append(args, dependency)
}

func (a Array) arguments() []string {
	indices := fmt.Sprintf("--array=0-%d", a.Tasks-1)
	if a.AtOnce > 0 {
		indices += fmt.Sprintf("%%%d", a.AtOnce)
	}
	return append([]string{
		"--parsable", "--job-name=gridbse", "--nodes=1", "--ntasks=1", indices,
		"--output=" + strings.ReplaceAll(a.Logs, "%", "%%") + "/" + LogName("%A_%a"),
	}, a.request()...)
}

// answer is what sbatch --parsable prints. A site's wrapper may print other lines beside it.
var answer = regexp.MustCompile(`(?m)^(\d+)(?:;(\S*))?\s*$`)

// Submit queues the array. Task i has the ID's number followed by "_i".
// An array that would pass a limit on queued jobs is refused whole, with a *FullError.
func (a Array) Submit(ctx context.Context) (ID, error) {
	if strings.Contains(a.Logs, `\`) {
		return ID{}, fault.Input("Slurm cannot write into %s, as the path holds a backslash; choose another --out", a.Logs)
	}
	// A task inherits this environment, in which Slurm replaces only the kind of memory that it grants.
	// So the other kind, left by an allocation from which the user submits, would pass for the grant.
	cmd := command(ctx, []string{"SLURM_MEM_PER_"}, "sbatch", a.arguments()...)
	cmd.Stdin = strings.NewReader(a.Script)
	out, err := output(ctx, cmd)
	if err != nil {
		return ID{}, classify(err)
	}
	id := answer.FindStringSubmatch(out)
	if id == nil {
		return ID{}, fmt.Errorf("sbatch gave no job ID but %q", out)
	}
	return ID{Number: id[1], Cluster: id[2]}, nil
}
