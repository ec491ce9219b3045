package main

import (
	"encoding/xml"
	"math"
	"os"
	"strings"
	"testing"

	"gridbse/internal/physics/units"
	"gridbse/internal/testkit/must"
)

func TestSpectrumFiles(t *testing.T) {
	t.Chdir(t.TempDir())
	const name = "=1+1 & co.xyz"
	writeFile(t, name, "2\n@SUM(A1)\nH 0 0 0\nH 0 0 0.74\n")
	result := decodeResult(t, gridbse(t, append(strings.Fields(`run --model tdhf --json - --spectrum a.csv --spectrum a.SVG,a.png
		--spectrum-range 10:18 --spectrum-width 0.2 --spectrum-shape lorentzian --spectrum-axis nm`), name)...).succeeded(t))
	table := readFile(t, "a.csv")
	if !strings.HasPrefix(table, "energy_ev,") || strings.Count(table, "\n") != 402 || strings.ContainsAny(table, "=@") {
		t.Errorf("the table is not 401 rows of numbers:\n%.300s", table)
	}
	holdsAll(t, table, "\n10,", "\n18,")
	svg := readFile(t, "a.SVG")
	must.Succeed(t, xml.Unmarshal([]byte(svg), new(struct{})))
	holdsAll(t, svg, "=1+1 &amp; co (H2), cc-pVDZ", "tdhf singlets; Lorentzian lines of 0.2 eV", "Wavelength (nm)")
	if !strings.HasPrefix(readFile(t, "a.png"), "\x89PNG") {
		t.Error("a.png is no PNG")
	}
	peak := 0
	for i, sigma := range result.Spectrum.CrossSections {
		if sigma > result.Spectrum.CrossSections[peak] {
			peak = i
		}
	}
	if miss := (result.Spectrum.Energies[peak] - result.BSE.States[0].Energy) * units.EVPerHartree; math.Abs(miss) > 0.011 {
		t.Errorf("the peak is %g eV from the root", miss)
	}
}

func TestSpectrumRefusals(t *testing.T) {
	t.Chdir(t.TempDir())
	for args, text := range map[string]string{
		"--spectrum a.pdf":                                ".csv, .svg or .png",
		"--spectrum a.csv --spectrum a.csv":               "one file",
		"--spectrum a.csv --model hf-bse --spin triplet":  "do not absorb",
		"--spectrum a.csv --spectrum-range 9:8":           "lower end first",
		"--spectrum a.csv --spectrum-range 0:0":           "above 0",
		"--spectrum a.csv --spectrum-range 0:50000":       "line widths",
		"--spectrum a.csv --spectrum-width 0":             "above 0",
		"--spectrum missing/a.csv":                        "cannot write",
		"--spectrum a.csv --solver reduced --window 9:20": "only the lowest",
	} {
		gridbse(t, strings.Fields("run hydrogen "+args)...).refused(t, text)
	}
	if files, _ := os.ReadDir("."); len(files) > 0 {
		t.Errorf("a refused run left %v", files)
	}
}
