package pipeline_test

import (
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"gridbse/internal/physics/units"
	"gridbse/internal/testkit/must"
	"gridbse/internal/testkit/needs"
)

func readFile(t *testing.T, path string) []byte {
	t.Helper()
	content, err := os.ReadFile(path)
	must.Succeed(t, err)
	return content
}

func TestAProgramOutsideTheModuleComputesASpectrum(t *testing.T) {
	root, err := filepath.Abs("..")
	must.Succeed(t, err)
	dir := t.TempDir()
	// The module's own requirements spare the Go tool a search of the network.
	requirements := strings.Replace(string(readFile(t, "../go.mod")), "module gridbse", "module outside", 1)
	for name, content := range map[string][]byte{
		"go.mod":  fmt.Appendf(nil, "%s\nrequire gridbse v0.0.0\nreplace gridbse => %q\n", requirements, root),
		"go.sum":  readFile(t, "../go.sum"),
		"main.go": readFile(t, "../examples/spectrum/main.go"),
	} {
		must.Succeed(t, os.WriteFile(filepath.Join(dir, name), content, 0o600))
	}
	cmd := exec.CommandContext(t.Context(), needs.Tool(t, "go"), "run", ".")
	cmd.Dir, cmd.Env = dir, append(os.Environ(), "GOWORK=off")
	out, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%v: %s", err, out)
	}

	var peak, height float64
	for line := range strings.Lines(string(out)) {
		var energy, crossSection float64
		_, err := fmt.Sscan(line, &energy, &crossSection)
		must.Succeed(t, err)
		if crossSection > height {
			peak, height = energy*units.EVPerHartree, crossSection
		}
	}
	if math.Abs(peak-8.452) > 0.03 {
		t.Errorf("the curve peaks at %.3f eV, not at water's first singlet", peak)
	}
}
