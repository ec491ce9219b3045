package slurm

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
)

// Options are the user's own words for sbatch.
type Options []string

// The options that matter here. Like any, a long one may be cut short as far as it stays unique.
var (
	reserved      = regexp.MustCompile(`^(-[aQ]|--(arr?a?y?|wra?p?|test(-only)?|qui?e?t?)(=|$))`)
	memoryPerUnit = regexp.MustCompile(`^--mem-per-`)
	memoryPerCPU  = regexp.MustCompile(`^--mem-per-c`)
	dependency    = regexp.MustCompile(`^(-d|--dep)`)
	clusters      = regexp.MustCompile(`^(?:-M|--clusters?(?:=|$))(.*)`)
)

func (o Options) has(option *regexp.Regexp) bool { return slices.ContainsFunc(o, option.MatchString) }

// Check refuses words that cannot be passed on to sbatch.
func (o Options) Check() error {
	if len(o) > 0 && !strings.HasPrefix(o[0], "-") {
		return errors.New("that is no option; write it as in --sbatch=--qos=long")
	}
	if i := slices.IndexFunc(o, reserved.MatchString); i >= 0 {
		return fmt.Errorf("with %s the tasks could not be followed; leave it out", o[i])
	}
	return nil
}

// HasDependency reports whether the options say what the array waits for, as Array.After does.
func (o Options) HasDependency() bool { return o.has(dependency) }

// GrantedMemory returns lines of shell that set mib to a task's memory, or to 0 if Slurm names none.
// They need cores. Should the task see both kinds of grant, the kind that was asked for counts.
func (o Options) GrantedMemory() string {
	first, second := "${SLURM_MEM_PER_NODE:-0}", "$((${SLURM_MEM_PER_CPU:-0} * cores))"
	if o.has(memoryPerCPU) {
		first, second = second, first
	}
	return "mib=" + first + "\n[ \"$mib\" -gt 0 ] || mib=" + second + "\n"
}

// clusters returns the names among which sbatch will choose. An empty one is this machine's cluster.
func (o Options) clusters() []string {
	list := cmp.Or(os.Getenv("SLURM_CLUSTERS"), os.Getenv("SBATCH_CLUSTERS")) // as in sbatch, the first wins
	for i, word := range o {
		if m := clusters.FindStringSubmatch(word); m != nil {
			if list = m[1]; list == "" && i+1 < len(o) {
				list = o[i+1]
			}
		}
	}
	if strings.EqualFold(list, "all") {
		return []string{""}
	}
	return strings.Split(list, ",")
}
