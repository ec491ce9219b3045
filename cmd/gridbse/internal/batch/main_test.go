package batch

import (
	"context"
	"io"
	"os"
	"os/signal"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"gridbse/internal/testkit/must"
	"gridbse/pipeline"
)

// trouble names the variable by which a test makes its jobs "hang" or "die" after Hartree-Fock, or "crash" at once.
const trouble = "BATCH_TEST_TROUBLE"

// TestMain lets the test binary stand in for "gridbse batch task".
func TestMain(m *testing.M) {
	if len(os.Args) < 5 || os.Args[1] != "batch" {
		os.Exit(m.Run())
	}
	dir, job, fate := os.Args[3], os.Args[4], os.Getenv(trouble)
	if fate == "crash" {
		panic("a planted crash")
	}
	ctx, cancel := signal.NotifyContext(context.Background(), syscall.SIGTERM)
	if slices.Contains(os.Args, "--attached") {
		go func() {
			_, _ = io.Copy(io.Discard, os.Stdin)
			cancel()
		}()
	}
	_ = os.WriteFile(layout(dir).work(job+".arguments"), []byte(strings.Join(os.Args[5:], " ")), 0o666)
	err := Work(ctx, dir, job, pipeline.Options{Progress: func(e pipeline.Event) {
		if fate == "" || e.Kind != pipeline.Started || e.Stage != pipeline.StageBSE {
			return
		}
		if self, _ := os.FindProcess(os.Getpid()); fate == "die" {
			_ = self.Kill()
		}
		_ = os.WriteFile(layout(dir).work(job+".hanging"), nil, 0o666)
		select {
		case <-ctx.Done():
		case <-time.After(5 * time.Minute):
		}
	}})
	if err != nil {
		os.Exit(1)
	}
}

// hydrogen returns one frame of H₂, the cheapest molecule that has an excited state.
func hydrogen(comment, length string) string {
	return "2\n" + comment + "\nH 0 0 0\nH 0 0 " + length + "\n"
}

func put(t *testing.T, path, text string) {
	t.Helper()
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
}

func cheap(inputs ...string) Request {
	return Request{Inputs: inputs, Bases: []string{"sto-3g"}, Options: pipeline.Options{Accuracy: pipeline.Fast}}
}

// runHere runs a batch in the folder "out", and returns the jobs that it started and the state of all.
func runHere(t *testing.T, r Request) (started []string, all []Status) {
	t.Helper()
	f := must.Get(Prepare(t.Context(), "out", r))(t)
	defer f.Close()
	err := f.Run(t.Context(), Machine{Cores: 2, Memory: 4 << 30, Program: must.Get(os.Executable())(t)}, func(e Event) {
		if e.State == Running {
			started = append(started, e.Name)
		}
	})
	all = must.Get(f.Status(t.Context()))(t)
	if err != nil || f.WriteSummary(all) != nil {
		t.Fatal("cannot finish the batch:", err)
	}
	slices.Sort(started)
	return started, all
}

func expect[T comparable](t *testing.T, what string, got []T, want ...T) {
	t.Helper()
	if !slices.Equal(got, want) {
		t.Fatalf("%s: got %v, want %v", what, got, want)
	}
}

func statesOf(all []Status) []State {
	var states []State
	for _, s := range all {
		states = append(states, s.State)
	}
	return states
}

func await(t *testing.T, what string, happened func() bool) {
	t.Helper()
	for deadline := time.Now().Add(3 * time.Minute); !happened(); time.Sleep(100 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("gave up waiting until", what)
		}
	}
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

func awaitHanging(t *testing.T, job string) {
	t.Helper()
	await(t, job+" hangs", func() bool { return exists(layout("out").work(job + ".hanging")) })
}

func expectResumed(t *testing.T, s Status) {
	t.Helper()
	if s.State != Done || !slices.Contains(s.Result.Reused, pipeline.StageHF) {
		t.Fatalf("%s did not resume from its checkpoint: %+v", s.Name, s)
	}
}
