package slurm

import (
	"context"
	"errors"
	"regexp"
	"strconv"
	"strings"
)

// MaxTasks returns the most tasks that one array may have, wherever sbatch sends it with these options.
func MaxTasks(ctx context.Context, options Options) (int, error) {
	var configs string
	for _, cluster := range options.clusters() {
		cmd := command(ctx, []string{"SLURM_CLUSTERS="}, "scontrol", "show", "config")
		if cluster != "" {
			cmd.Env = append(cmd.Env, "SLURM_CLUSTERS="+cluster)
		}
		config, err := output(ctx, cmd)
		if err != nil {
			return 0, err
		}
		configs += config
	}
	return maxTasks(configs)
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

// FullError tells that an array would pass a limit on the jobs that a user, an account or a
// QOS may have queued. Each task counts as a job, so a smaller array may fit.
type FullError struct {
	// Limit is Slurm's name for it, such as AssocMaxSubmitJobLimit.
	Limit string
}

func (e *FullError) Error() string { return "Slurm takes no more jobs for now (" + e.Limit + ")" }

// sbatch has one sentence for every breach of policy, and before it the name of the limit.
const policyBreach = "Job violates accounting/QOS policy"

var (
	submitLimit = regexp.MustCompile(`\w*(?:Max|Grp)SubmitJob\w*`)
	otherLimit  = regexp.MustCompile(`\b(?:Assoc|QOS|Max|Min)[A-Z]\w+`)
)

// classify turns a refusal by sbatch into a *FullError, if it is one or may be.
func classify(refusal error) error {
	text := refusal.Error()
	if limit := submitLimit.FindString(text); limit != "" {
		return &FullError{limit}
	}
	if strings.Contains(text, policyBreach) && !otherLimit.MatchString(text) {
		return &FullError{"a limit on submitted jobs, or else on their size or time"}
	}
	return refusal
}
