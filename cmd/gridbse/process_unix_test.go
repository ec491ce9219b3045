//go:build unix

package main

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"gridbse/internal/testkit/must"
)

func TestASignalExits130AndKeepsTheFinishedStages(t *testing.T) {
	t.Chdir(t.TempDir())
	// Nobody reads the pipe, so the run cannot end before the signal.
	must.Succeed(t, syscall.Mkfifo("pipe", 0o600))
	cmd := process(t, "run", "hydrogen", "--checkpoint", "run.chk", "--json", "pipe")
	table, err := cmd.StdoutPipe()
	must.Succeed(t, errors.Join(err, cmd.Start()))
	_, err = table.Read(make([]byte, 1))
	must.Succeed(t, err)
	must.Succeed(t, cmd.Process.Signal(syscall.SIGTERM))
	if err := cmd.Wait(); cmd.ProcessState.ExitCode() != exitInterrupted {
		t.Errorf("got %v", err)
	}
	holdsAll(t, gridbse(t, "hf", "hydrogen", "--checkpoint", "run.chk").succeeded(t), "integrals reused")
}

func TestASignalEndsWorkThatIgnoresItsContext(t *testing.T) {
	fifo := filepath.Join(t.TempDir(), "geometry")
	must.Succeed(t, syscall.Mkfifo(fifo, 0o600))
	cmd := process(t, "run", fifo)
	must.Succeed(t, cmd.Start())
	// This returns once the child has opened the other end, where it then blocks.
	w, err := os.OpenFile(fifo, os.O_WRONLY, 0)
	must.Succeed(t, err)
	defer w.Close()
	must.Succeed(t, cmd.Process.Signal(os.Interrupt))
	if err := cmd.Wait(); cmd.ProcessState.ExitCode() != exitInterrupted {
		t.Errorf("got %v", err)
	}
}

func TestDevStdoutIsStandardOutput(t *testing.T) {
	piped, err := process(t, "hf", "hydrogen", "--json", "/dev/stdout").Output()
	must.Succeed(t, err)
	if decodeResult(t, string(piped)).HF == nil {
		t.Errorf("the pipe got %s", piped)
	}

	path := filepath.Join(t.TempDir(), "log")
	writeFile(t, path, "before\n")
	log, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
	must.Succeed(t, err)
	cmd := process(t, "hf", "hydrogen", "--json", "/dev/stdout")
	cmd.Stdout = log
	must.Succeed(t, errors.Join(cmd.Run(), log.Close()))
	if rest, kept := strings.CutPrefix(readFile(t, path), "before\n"); !kept || decodeResult(t, rest).HF == nil {
		t.Errorf("the file holds %s", rest)
	}
}

func TestAClosedPipeCostsNoFile(t *testing.T) {
	r, w, err := os.Pipe()
	must.Succeed(t, errors.Join(err, r.Close()))
	defer w.Close()
	path := filepath.Join(t.TempDir(), "result.json")
	cmd := process(t, "hf", "hydrogen", "--json", path)
	cmd.Stdout = w
	must.Succeed(t, cmd.Run())
	holdsAll(t, readFile(t, path), `"orbital_energies"`)
}

func TestAFullDiskCostsNeitherTheTableNorAnEarlierFile(t *testing.T) {
	t.Chdir(t.TempDir())
	writeFile(t, "result.json", "earlier")
	cmd := process(t, "run", "hydrogen", "--json", "result.json", "--checkpoint", "run.chk")
	cmd.Path, cmd.Args = "/bin/sh", append([]string{"sh", "-c", `ulimit -f 1 && exec "$@"`, "sh"}, cmd.Args...)
	out, _ := cmd.CombinedOutput()
	holdsAll(t, string(out), "HOMO → LUMO", "is not saved in the checkpoint", "cannot write --json result.json")
	if entries, _ := os.ReadDir("."); cmd.ProcessState.ExitCode() != exitFault || readFile(t, "result.json") != "earlier" || len(entries) != 2 {
		t.Errorf("%v, leaving %v", cmd.ProcessState, entries)
	}
}
