// Package slurm submits job arrays and asks after them, through Slurm's own commands.
package slurm

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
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
	// Logs is the absolute path of the folder for each task's output, which LogName names.
	Logs string
	// Options are the user's own for sbatch. They win over the fields above.
	Options []string
}

// LogName returns the name of the file that holds a task's output.
func LogName(id string) string { return "slurm-" + id + ".log" }

var (
	reservedOption = regexp.MustCompile(`^(-[aM]|--(array|wrap|clusters?|test-only)(=|$))`)
	memoryOption   = regexp.MustCompile(`^--mem-per-(cpu|gpu)(=|$)`)
)

// CheckOptions refuses words that cannot be passed on to sbatch.
func CheckOptions(words []string) error {
	if len(words) > 0 && !strings.HasPrefix(words[0], "-") {
		return errors.New("that is no option; write it as in --sbatch=--qos=long")
	}
	if i := slices.IndexFunc(words, reservedOption.MatchString); i >= 0 {
		return fmt.Errorf("with %s the tasks could not be followed; leave it out", words[i])
	}
	return nil
}

// String tells the array's size and what each task asks for.
func (a Array) String() string {
	return fmt.Sprintf("tasks 0-%d, with --cpus-per-task=%d --mem=%dM --time=%d", a.Tasks-1, a.CPUs, a.MiB, a.Minutes) +
		strings.TrimRight(" "+strings.Join(a.Options, " "), " ")
}

func (a Array) arguments() []string {
	args := []string{
		"--parsable", "--job-name=gridbse", "--nodes=1", "--ntasks=1",
		fmt.Sprintf("--array=0-%d", a.Tasks-1),
		fmt.Sprintf("--cpus-per-task=%d", a.CPUs),
		fmt.Sprintf("--time=%d", a.Minutes),
		"--output=" + strings.ReplaceAll(a.Logs, "%", "%%") + "/" + LogName("%A_%a"),
	}
	if !slices.ContainsFunc(a.Options, memoryOption.MatchString) { // sbatch takes only one kind
		args = append(args, fmt.Sprintf("--mem=%dM", a.MiB))
	}
	return append(args, a.Options...)
}

// Submit queues the array and returns its job ID. Task i has the ID followed by "_i".
func (a Array) Submit(ctx context.Context) (string, error) {
	if strings.Contains(a.Logs, `\`) {
		return "", fault.Input("Slurm cannot write into %s, as the path holds a backslash; choose another --out", a.Logs)
	}
	out, err := run(ctx, a.Script, "sbatch", a.arguments()...)
	if err != nil {
		return "", err
	}
	id := regexp.MustCompile(`(?m)^(\d+)(;.*)?$`).FindStringSubmatch(out)
	if id == nil {
		return "", fmt.Errorf("sbatch gave no job ID but %q", out)
	}
	return id[1], nil
}

// MaxTasks returns the most tasks that one array may have.
func MaxTasks(ctx context.Context) (int, error) {
	config, err := run(ctx, "", "scontrol", "show", "config")
	if err != nil {
		return 0, err
	}
	return maxTasks(config)
}

func maxTasks(config string) (int, error) {
	most := 10000 // more would strain Slurm's limit on the size of a script
	for _, m := range regexp.MustCompile(`(?:MaxArraySize\s*=\s*|max_array_tasks=)(\d+)`).FindAllStringSubmatch(config, -1) {
		if n, err := strconv.Atoi(m[1]); err == nil {
			most = min(most, n)
		}
	}
	if most == 0 {
		return 0, errors.New("this cluster has job arrays turned off; run gridbse batch without --slurm, inside one job")
	}
	return most, nil
}

// Task is a task's state in Slurm's words, such as PENDING or TIMEOUT, and the reason for it.
type Task struct{ State, Reason string }

// Ended reports whether the task has left the queue for good. The zero Task has.
func (t Task) Ended() bool {
	return slices.Contains([]string{
		"", "BOOT_FAIL", "CANCELLED", "COMPLETED", "DEADLINE", "FAILED", "NODE_FAIL", "OUT_OF_MEMORY", "PREEMPTED", "TIMEOUT",
	}, t.State)
}

// Queue returns the tasks of the given arrays by ID. Slurm forgets a task some minutes after its end.
func Queue(ctx context.Context, arrays []string) (map[string]Task, error) {
	out, err := run(ctx, "", "squeue", "--all", "--array", "--states=all", "--noheader", "--format=%i %T %r", "--jobs="+strings.Join(arrays, ","))
	if err != nil && !strings.Contains(err.Error(), "Invalid job id") {
		return nil, err
	}
	tasks := map[string]Task{}
	for line := range strings.Lines(out) {
		if f := strings.SplitN(strings.TrimSpace(line), " ", 3); len(f) == 3 {
			tasks[f[0]] = Task{State: f[1], Reason: strings.TrimPrefix(f[2], "None")}
		}
	}
	return tasks, nil
}

// FromLog tells from the lines that Slurm adds to a task's output how a forgotten task ended, if they say.
func FromLog(log []byte) Task {
	switch {
	case bytes.Contains(log, []byte("DUE TO TIME LIMIT")):
		return Task{State: "TIMEOUT"}
	case regexp.MustCompile(`oom[-_]kill|[Ee]xceeded job memory limit`).Match(log):
		return Task{State: "OUT_OF_MEMORY"}
	case bytes.Contains(log, []byte("CANCELLED AT")):
		return Task{State: "CANCELLED"}
	}
	return Task{}
}

func run(ctx context.Context, input, program string, args ...string) (string, error) {
	cmd := exec.CommandContext(ctx, program, args...)
	var complaint strings.Builder
	cmd.Stdin, cmd.Stderr = strings.NewReader(input), &complaint
	// A user's standing filters for squeue would hide tasks that are still there.
	cmd.Env = slices.DeleteFunc(os.Environ(), func(v string) bool { return strings.HasPrefix(v, "SQUEUE_") })
	out, err := cmd.Output()
	switch {
	case err == nil:
		return string(out), nil
	case ctx.Err() != nil:
		return "", ctx.Err()
	case errors.Is(err, exec.ErrNotFound):
		return "", fmt.Errorf("%s is not on PATH; run this on a login node of the Slurm cluster", program)
	}
	return "", fmt.Errorf("%s failed: %s", program, cmp.Or(strings.Join(strings.Fields(complaint.String()), " "), err.Error()))
}
