package xc

import (
	"encoding/json"
	"math"
	"os"
	"testing"

	"gridbse/internal/testkit/compare"
	"gridbse/internal/testkit/must"
)

// The values are those of Libxc, through PySCF 2.14, at seeded random densities.
func TestFunctionalsAgreeWithLibxc(t *testing.T) {
	var samples []struct {
		Functional           string
		Density, Derivatives [2][4]float64
		Energy               float64
		Kernel               [3]float64
	}
	must.Succeed(t, json.Unmarshal(must.Get(os.ReadFile("testdata/libxc.json"))(t), &samples))
	if len(samples) == 0 {
		t.Fatal("no samples")
	}
	for _, sample := range samples {
		f := must.Get(Parse(sample.Functional))(t)
		for count := 1; count <= 2; count++ {
			if count == 1 && sample.Density[0] != sample.Density[1] {
				continue
			}
			var channels []spinDensity
			for _, d := range sample.Density[:count] {
				channels = append(channels, spinDensity{d[0], [3]float64(d[1:])})
			}
			compare.Near(t, f.Name+": the energy", f.local(channels), sample.Energy, 1e-9*math.Abs(sample.Energy))
			for s, d := range channels {
				compare.Lists(t, f.Name+": the derivatives", append([]float64{d.value}, d.gradient[:]...), sample.Derivatives[s][:], 1e-9)
			}
		}
		// Libxc rounds the constants of the local correlation to five digits, except inside PBE.
		at, up, down := [2]float64{sample.Density[0][0], sample.Density[1][0]}, [2]float64{1, 0}, [2]float64{0, 1}
		kernel := []float64{secondDerivative(at, up, up), secondDerivative(at, up, down), secondDerivative(at, down, down)}
		compare.Lists(t, "the kernel", kernel, sample.Kernel[:], 1e-4*math.Abs(sample.Kernel[1]))
	}
}

func TestEdgesOfTheDensityAreFinite(t *testing.T) {
	for _, name := range []string{"pbe", "b3lyp"} {
		for _, channels := range [][]spinDensity{{{}}, {{value: 1}}, {{1e-12, [3]float64{1e-11}}}, {{0.3, [3]float64{0.6}}, {}}, {{}, {}}} {
			sum := must.Get(Parse(name))(t).local(channels)
			for _, d := range channels {
				sum += d.value + dot(d.gradient, d.gradient)
			}
			if math.IsNaN(sum) || math.IsInf(sum, 0) {
				t.Errorf("%s gives %v", name, channels)
			}
		}
	}
}

func TestParse(t *testing.T) {
	for text, want := range map[string]string{"": "hf", "PBE0": "pbe0", "pbeh:.750": "pbeh:0.75"} {
		if f, err := Parse(text); err != nil || f.Name != want {
			t.Errorf("%q: got %q, %v; want %q", text, f.Name, err, want)
		}
	}
	for _, text := range []string{"lda", "pbeh", "pbeh:", "pbeh:75", "pbeh:-0.1", "pbeh:nan"} {
		if _, err := Parse(text); err == nil {
			t.Errorf("%q passes", text)
		}
	}
}
