//go:build slow

package batch

import (
	"testing"

	"gridbse/cmd/gridbse/internal/slurm"
	"gridbse/internal/testkit/must"
	"gridbse/internal/testkit/needs"
)

// The shortest limit is a minute, and Slurm looks at limits twice a minute. The test sleeps through that.
func TestSlurmTaskThatTimedOutResumes(t *testing.T) {
	needs.Slurm(t)
	t.Chdir(t.TempDir())
	t.Setenv(trouble, "hang")
	id := submitTo(t, "out", cheap("hydrogen"), "--time=1")[0]
	all := awaitEnd(t, "out")
	expect(t, "after the limit", statesOf(all), TimedOut)
	if forgotten := must.Get(Open("out"))(t).withSlurm(all[0], id+"_0", slurm.Task{}); forgotten.State != TimedOut {
		t.Errorf("from the log alone: %+v", forgotten)
	}

	t.Setenv(trouble, "")
	submitTo(t, "out", cheap("hydrogen"))
	expectResumed(t, awaitEnd(t, "out")[0])
	if minutes := must.Get(Open("out"))(t).manifest.Submitted["hydrogen.sto-3g"].Minutes; minutes != 20 {
		t.Errorf("the second try asked for %d minutes, want twice the planned 10", minutes)
	}
}
