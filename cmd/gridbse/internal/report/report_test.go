package report

import (
	"bytes"
	"encoding/json"
	"fmt"
	"html"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"gridbse/bse"
	"gridbse/gto"
	"gridbse/internal/physics/units"
	"gridbse/internal/testkit/needs"
	"gridbse/pipeline"
)

// markup would set window.ran if any of it were taken for HTML or script.
const markup = `</script></title></pre><img src=x onerror="window.ran=1"><script>window.ran=1</script> <!-- & "é" '{{.}}`

// example is a made-up result, with markup wherever a user's text can stand.
func example() *pipeline.Result {
	state := func(ev, strength float64, from, to int) pipeline.State {
		return pipeline.State{Energy: ev / units.EVPerHartree, EnergyEV: ev, OscillatorStrength: strength, Residual: 1e-6,
			Transitions: []pipeline.Transition{{From: from, To: to, Weight: 0.9}}}
	}
	steps := []pipeline.Step{{Iteration: 1, Residual: 0.1}, {Iteration: 2, Residual: 1e-4}, {Iteration: 3}}
	r := &pipeline.Result{
		Geometry: pipeline.Geometry{Source: markup, Comment: markup, Atoms: []pipeline.Atom{
			{Element: "O"}, {Element: "H", Position: [3]float64{0, 1.43, 1.1}}, {Element: "H", Position: [3]float64{0, -1.43, 1.1}},
		}},
		Settings: pipeline.Options{Model: bse.SpinFree, Solver: bse.Refined},
		Basis:    pipeline.Basis{Name: markup, Functions: 7, Citations: []string{markup}},
		HF:       &pipeline.HF{Energy: -75, Occupied: 5, OrbitalEnergies: []float64{-20, -1.3, -0.7, -0.6, -0.5, 0.2, 0.3}, History: steps},
		BSE:      &pipeline.BSE{Model: bse.SpinFree, History: steps},
		Warnings: []string{markup},
		Seconds:  pipeline.Seconds{Integrals: 0.2, HF: 0.1, BSE: 0.1, Total: 0.4},
	}
	r.BSE.States = []pipeline.State{state(8.7, 0.03, 5, 6), state(9.5, 0, 5, 7), state(11.4, 0.1, 4, 6)}
	r.BSE.States[2].Transitions = append(r.BSE.States[2].Transitions, pipeline.Transition{From: 1, To: 7, Weight: 0.1})
	return r
}

func render(t *testing.T, r *pipeline.Result) string {
	t.Helper()
	var page strings.Builder
	if err := Write(&page, r, markup); err != nil {
		t.Fatal(err)
	}
	return page.String()
}

func TestPageEscapesTextAndCarriesItsLicences(t *testing.T) {
	page := render(t, example())
	if strings.Contains(page, "<img src=x") || strings.Contains(page, "<script>window.ran") {
		t.Error("a user's text stands in the page as markup")
	}
	for _, want := range []string{"University of Pittsburgh", "Mike Bostock", "arXiv:1505.02696", "default-src 'none'", "neither singlet nor triplet"} {
		if !strings.Contains(page, want) {
			t.Errorf("the page lacks %q", want)
		}
	}
}

func TestCurveHoldsTheStrengthOfItsStates(t *testing.T) {
	curve := newPlots(example()).Curve
	var area float64
	for _, point := range curve {
		area += point[1] * (curve[1][0] - curve[0][0])
	}
	// A line of unit strength has a cross-section of 1.0976 Å² eV in all.
	if want := 0.13 * 1.0976; math.Abs(area-want) > 1e-4 {
		t.Errorf("area %g, want %g", area, want)
	}
}

func TestWholeSpectrumReplacesTheBroadenedStates(t *testing.T) {
	r := example()
	r.Spectrum = &pipeline.Spectrum{Energies: []float64{1}, CrossSections: []float64{1}, Shape: bse.Lorentzian}
	if curve := newPlots(r).Curve; len(curve) != 1 || math.Abs(curve[0][0]-27.2114)+math.Abs(curve[0][1]-0.28003) > 1e-4 {
		t.Errorf("got %v", curve)
	}
}

func TestTurningKeepsShapeAndHandedness(t *testing.T) {
	for _, hand := range []float64{1, -1} {
		g := pipeline.Geometry{Atoms: []pipeline.Atom{
			{Element: "N", Position: [3]float64{9, 9, 9}}, {Element: "H", Position: [3]float64{9 + 2*hand, 9, 9}},
			{Element: "F", Position: [3]float64{9, 12, 9}}, {Element: "Cl", Position: [3]float64{9, 9, 13}},
		}}
		turned, err := gto.Read(strings.NewReader(facingViewer(g)), "turned", gto.ReadOptions{})
		if err != nil {
			t.Fatal(err)
		}
		var volume float64
		at := func(atom, axis int) float64 {
			return turned.Molecule.Atoms[atom].Position[axis%3] - turned.Molecule.Atoms[0].Position[axis%3]
		}
		for k := range 3 {
			volume += at(1, k) * (at(2, k+1)*at(3, k+2) - at(2, k+2)*at(3, k+1))
		}
		if math.Abs(volume-24*hand) > 0.01 {
			t.Errorf("signed volume %g, want %g", volume, 24*hand)
		}
	}
}

// TestInChromium opens pages as frames of one file, whose script uses them as a reader would.
func TestInChromium(t *testing.T) {
	chromium := needs.Tool(t, "chromium", "chromium-browser", "google-chrome")
	ground, unstable, bare := example(), example(), example()
	ground.BSE, ground.Settings.GroundStateOnly = nil, true
	unstable.BSE, unstable.Error = nil, markup
	bare.BSE, bare.HF, bare.Error = nil, nil, markup

	const watch = `<head><script>window.errors = []; onerror = e => errors.push(e);
		addEventListener("securitypolicyviolation", e => errors.push("tried to load " + e.blockedURI));</script>`
	const noWebGL = `<script>HTMLCanvasElement.prototype.getContext = () => null</script>`
	checks, err := os.ReadFile("testdata/checks.js")
	if err != nil {
		t.Fatal(err)
	}
	text, _ := json.Marshal(markup)
	harness := fmt.Sprintf(`<!doctype html><meta charset="utf-8"><pre id="verdict"></pre><script>const markup = %s; %s</script>`, text, checks)
	for _, frame := range []struct {
		id     string
		width  int
		result *pipeline.Result
		head   string
	}{
		{"wide", 1200, example(), watch}, {"narrow", 360, example(), watch + noWebGL},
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
