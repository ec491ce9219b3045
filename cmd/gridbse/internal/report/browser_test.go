package report

import (
	"bytes"
	"encoding/json"
	"fmt"
	"html"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"gridbse/bse"
	"gridbse/grid"
	"gridbse/internal/input/molecules"
	"gridbse/internal/testkit/fixture"
	"gridbse/internal/testkit/must"
	"gridbse/internal/testkit/needs"
	"gridbse/pipeline"
)

func chiral(t *testing.T) *pipeline.Result {
	mol := fixture.Turned(must.Get(molecules.Get("hydrogen_peroxide"))(t), 1)
	return must.Get(pipeline.Run(t.Context(), mol, pipeline.Options{Model: bse.TDHF, States: 3, Accuracy: pipeline.Fast}))(t)
}

// probe returns, as JSON, what the page needs to sample the first state's electron at a point, and the value there.
func probe(t *testing.T, r *pipeline.Result) []byte {
	v, offset := newView(r.Geometry), []float64{0.5, -0.3, 0.4} // from the first atom, in the page's axes
	var point [3][]float64
	for axis, x := range r.Geometry.Atoms[0].Position {
		point[axis] = []float64{x + floats.Dot(v.axes.RawRowView(axis), offset)}
	}
	electron := must.Get(r.NaturalOrbitals(0))(t).Particles.RowRange(0, 1)
	floats.Add(offset, v.positions.RawRowView(0))
	return must.Get(json.Marshal(struct {
		Basis               *basis
		Coefficients, Point []float64
		Value               float64
	}{newBasis(r.Basis.Set, v), electron.Row(0), offset, grid.Sample(must.Get(r.Geometry.Molecule())(t), r.Basis.Set, electron, point).At(0, 0)}))(t)
}

// TestInChromium opens pages as frames of one file, whose script uses them as a reader would.
func TestInChromium(t *testing.T) {
	chromium := needs.Tool(t, "chromium", "chromium-browser", "google-chrome")
	ground, unstable, bare := example(), example(), example()
	ground.BSE, ground.Settings.GroundStateOnly = nil, true
	unstable.BSE, unstable.Error = nil, markup
	bare.BSE, bare.HF, bare.Error = nil, nil, markup

	computed := chiral(t)
	computed.Geometry.Source, computed.Geometry.Comment, computed.Basis.Name, computed.Warnings = markup, markup, markup, []string{markup}
	radical := example()
	radical.HF.Beta = &pipeline.BetaOrbitals{Occupied: 4, OrbitalEnergies: radical.HF.OrbitalEnergies}
	radical.BSE.States = []pipeline.State{{S2: new(0.75), Transitions: []pipeline.Transition{{From: 4, To: 5, Weight: 1, Spin: "beta"}}}}

	const watch = `<head><script>window.errors = []; onerror = e => errors.push(e);
		addEventListener("securitypolicyviolation", e => errors.push("tried to load " + e.blockedURI));</script>`
	const noWebGL = `<script>HTMLCanvasElement.prototype.getContext = () => null</script>`
	checks, err := os.ReadFile("testdata/checks.js")
	if err != nil {
		t.Fatal(err)
	}
	text, _ := json.Marshal(markup)
	harness := fmt.Sprintf(`<!doctype html><meta charset="utf-8"><pre id="verdict"></pre><script>const markup = %s, probe = %s; %s</script>`, text, probe(t, computed), checks)
	for _, frame := range []struct {
		id     string
		width  int
		result *pipeline.Result
		head   string
	}{
		{"wide", 1200, example(), watch + noWebGL}, {"narrow", 360, example(), watch + noWebGL},
		{"solid", 1200, computed, watch}, {"plain", 360, computed, watch + noWebGL}, {"radical", 800, radical, watch + noWebGL},
		{"ground", 800, ground, watch + noWebGL}, {"unstable", 800, unstable, watch + noWebGL}, {"bare", 800, bare, watch + noWebGL},
	} {
		page := strings.Replace(render(t, frame.result), "<head>", frame.head, 1)
		harness += fmt.Sprintf(`<iframe id=%q width="%d" height="600" srcdoc="%s"></iframe>`, frame.id, frame.width, html.EscapeString(page))
	}
	dir := t.TempDir()
	path := filepath.Join(dir, "harness.html")
	if err := os.WriteFile(path, []byte(harness), 0o666); err != nil {
		t.Fatal(err)
	}

	args := []string{
		"--headless", "--disable-gpu", "--enable-unsafe-swiftshader", "--disable-quic", "--no-first-run", "--disable-background-networking",
		"--disable-component-update", "--disable-sync", "--host-resolver-rules=MAP * ~NOTFOUND",
		"--user-data-dir=" + filepath.Join(dir, "profile"), "--dump-dom", path,
	}
	if os.Geteuid() == 0 {
		args = append(args, "--no-sandbox") // Chromium refuses to start as root without it
	}
	cmd := exec.CommandContext(t.Context(), chromium, args...)
	var log bytes.Buffer
	cmd.Stderr = &log
	dom, err := cmd.Output()
	verdict := regexp.MustCompile(`(?s)<pre id="verdict">(.*?)</pre>`).FindSubmatch(dom)
	if err != nil || verdict == nil {
		t.Fatalf("Chromium: %v\n%s", err, &log)
	}
	if got := html.UnescapeString(string(verdict[1])); got != "all checks passed" {
		t.Errorf("in the browser:\n%s", got)
	}
}
