package needs

import (
	"fmt"
	"strings"
	"testing"
)

// recorder notes how a test would have ended.
type recorder struct {
	testing.TB
	outcome string
}

func (r *recorder) Fatalf(format string, args ...any) {
	r.outcome = "fail: " + fmt.Sprintf(format, args...)
}

func (r *recorder) Skipf(format string, args ...any) {
	r.outcome = "skip: " + fmt.Sprintf(format, args...)
}

func TestAbsenceSkipsButFailsInCI(t *testing.T) {
	t.Setenv("SLURM_CONF", "")
	t.Setenv("PATH", "")
	asks := map[string]func(testing.TB){
		"no-such-tool":   func(t testing.TB) { Tool(t, "no-such-tool") },
		"no_such_module": func(t testing.TB) { Python(t, "no_such_module") },
		"test cluster":   Slurm,
	}
	for ci, want := range map[string]string{"": "skip: ", "true": "fail: "} {
		t.Setenv("CI", ci)
		for name, ask := range asks {
			r := &recorder{TB: t}
			ask(r)
			if !strings.HasPrefix(r.outcome, want) || !strings.Contains(r.outcome, name) {
				t.Errorf("CI=%q, %s: got %q, want %q and the name", ci, name, r.outcome, want)
			}
		}
	}
}

func TestToolTakesTheFirstThatExists(t *testing.T) {
	r := &recorder{TB: t}
	if path := Tool(r, "no-such-tool", "go"); path == "" || r.outcome != "" {
		t.Errorf("path %q, outcome %q", path, r.outcome)
	}
}
