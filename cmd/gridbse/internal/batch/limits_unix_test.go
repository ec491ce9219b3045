//go:build unix

package batch

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"gridbse/cmd/gridbse/internal/slurm"
	"gridbse/internal/testkit/must"
)

// farCluster stands in for Slurm with accounting, which the test cluster lacks. Its arrays go to the
// cluster "far", which takes as many tasks as the file "room" says, and lists them in the file "queue".
func farCluster(t *testing.T, room string) {
	t.Helper()
	t.Chdir(t.TempDir())
	put(t, "room", room)
	put(t, "queue", "")
	for name, script := range map[string]string{
		"scontrol": `echo "MaxArraySize = 1001"`,
		"squeue":   `case "$*" in *--clusters=far*) echo "CLUSTER: far"; cat queue ;; *) echo "Invalid job id specified" >&2; exit 1 ;; esac`,
		"sbatch": `last=$(echo "$*" | sed 's/.*--array=0-\([0-9]*\).*/\1/') room=$(cat room)
			if [ "$last" -ge "$room" ]; then
				echo "sbatch: error: AssocMaxSubmitJobLimit" >&2
				exit 1
			fi
			echo $((room - last - 1)) >room
			echo "$*" >>calls
			id=$(($(wc -l <calls)))
			for i in $(seq 0 "$last"); do echo "${id}_$i PENDING Priority" >>queue; done
			echo "$id;far"`,
	} {
		put(t, "bin/"+name, "#!/bin/sh\n"+script+"\n")
		must.Succeed(t, os.Chmod("bin/"+name, 0o755))
	}
	t.Setenv("PATH", must.Get(filepath.Abs("bin"))(t)+":"+os.Getenv("PATH"))
}

func submitFar(t *testing.T, c Cluster) ([]State, error) {
	t.Helper()
	f := must.Get(Prepare(t.Context(), "out", cheap("h2.xyz")))(t)
	defer f.Close()
	err := f.Submit(t.Context(), c, func(slurm.ID, slurm.Array) {})
	return statesOf(must.Get(f.Status(t.Context()))(t)), err
}

func TestAFullQueueTakesWhatFitsAndARerunGoesOn(t *testing.T) {
	farCluster(t, "3")
	put(t, "h2.xyz", strings.Repeat(hydrogen("", "0.7"), 7))
	states, err := submitFar(t, Cluster{AtOnce: 2})
	if _, full := errors.AsType[*slurm.FullError](err); !full || !strings.Contains(err.Error(), "3 submitted, 4 left") {
		t.Fatalf("got %v", err)
	}
	expect(t, "first command", states, Queued, Queued, Queued, Waiting, Waiting, Waiting, Waiting)

	// The first job fails, and makes room for one.
	must.Succeed(t, writeJSON(layout("out").outcome("h2.0001.sto-3g"), outcome{Format: format, State: Failed}))
	put(t, "room", "1")
	states, _ = submitFar(t, Cluster{AtOnce: 2})
	expect(t, "second command", states, Failed, Queued, Queued, Queued, Waiting, Waiting, Waiting)
	calls := strings.Split(string(must.Get(os.ReadFile("calls"))(t)), "\n")
	if !strings.Contains(calls[2], "--array=0-0%2") || !strings.HasSuffix(calls[2], "--clusters=far --dependency=afterany:1:2") {
		t.Errorf("the third array does not wait for the others: %s", calls[2])
	}

	put(t, "room", "9")
	states, err = submitFar(t, Cluster{})
	must.Succeed(t, err)
	expect(t, "third command", states, Queued, Queued, Queued, Queued, Queued, Queued, Queued)
	expect(t, "room left", strings.Fields(string(must.Get(os.ReadFile("room"))(t))), "5")
}

func TestWhoMayWriteTheFolderMayWriteItsLock(t *testing.T) {
	t.Chdir(t.TempDir())
	must.Succeed(t, os.Mkdir("out", 0o700))
	must.Succeed(t, os.Chmod("out", 0o777))
	must.Get(Prepare(t.Context(), "out", cheap("hydrogen")))(t).Close()
	mode := func(path string) os.FileMode { return must.Get(os.Stat(path))(t).Mode().Perm() }
	expect(t, "rights", []os.FileMode{mode("out/work"), mode("out/work/lock")}, 0o777, 0o666)
}
