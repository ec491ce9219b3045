package main

import (
	"encoding/json"
	"os"
	"os/exec"
	"runtime"
	"runtime/debug"
	"strings"
	"testing"

	"gridbse/internal/testkit/must"
	"gridbse/pipeline"
)

// asCommand makes the test binary act as gridbse. Every child of a test inherits it.
const asCommand = "TEST_BINARY_IS_GRIDBSE"

func TestMain(m *testing.M) {
	if os.Getenv(asCommand) != "" {
		main()
	}
	for _, entry := range os.Environ() {
		if key, _, _ := strings.Cut(entry, "="); strings.HasPrefix(key, envPrefix+"_") {
			os.Unsetenv(key)
		}
	}
	if err := os.Setenv(asCommand, "1"); err != nil {
		panic(err)
	}
	os.Exit(m.Run())
}

type outcome struct {
	code           int
	stdout, stderr string
}

// gridbse runs a command line in this process.
func gridbse(t *testing.T, args ...string) outcome {
	t.Helper()
	return gridbseWithInput(t, "", args...)
}

func gridbseWithInput(t *testing.T, stdin string, args ...string) outcome {
	t.Helper()
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(-1))
	var stdout, stderr strings.Builder
	code := execute(t.Context(), args, strings.NewReader(stdin), &stdout, &stderr)
	return outcome{code, stdout.String(), stderr.String()}
}

// process returns a command line to be run in a process of its own.
func process(t *testing.T, args ...string) *exec.Cmd {
	t.Helper()
	self, err := os.Executable()
	must.Succeed(t, err)
	return exec.CommandContext(t.Context(), self, args...)
}

// succeeded fails the test unless the command did, and returns its standard output.
func (o outcome) succeeded(t *testing.T) string {
	t.Helper()
	if o.code != 0 {
		t.Fatalf("exit %d: %s", o.code, o.stderr)
	}
	return o.stdout
}

// refused fails the test unless the command ended with exit 2 and one line that holds each text.
func (o outcome) refused(t *testing.T, texts ...string) {
	t.Helper()
	if o.code != exitInput || strings.Count(o.stderr, "\n") != 1 || o.stdout != "" {
		t.Errorf("exit %d with %q and %q, want a refusal that says %q", o.code, o.stdout, o.stderr, texts)
	}
	holdsAll(t, o.stderr, texts...)
}

func holdsAll(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("no %q in:\n%s", part, text)
		}
	}
}

func decodeResult(t *testing.T, text string) *pipeline.Result {
	t.Helper()
	var result pipeline.Result
	must.Succeed(t, json.Unmarshal([]byte(text), &result))
	return &result
}

func writeFile(t *testing.T, path, content string) {
	t.Helper()
	must.Succeed(t, os.WriteFile(path, []byte(content), 0o600))
}

func readFile(t *testing.T, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	must.Succeed(t, err)
	return string(content)
}
