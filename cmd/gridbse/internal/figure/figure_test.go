package figure

import (
	"bytes"
	"encoding/csv"
	"encoding/xml"
	"errors"
	"image/png"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"gridbse/internal/physics/units"
	"gridbse/internal/solver/absorption"
	"gridbse/internal/testkit/compare"
)

// oneBand is a line of strength 0.5 at 8 eV, 0.4 eV wide.
func oneBand() Spectrum {
	const eV = 1 / units.EVPerHartree
	s := Spectrum{
		Frame: Frame{Energies: floats.Span(make([]float64, 201), 6*eV, 10*eV), Profile: absorption.Profile{Width: 0.4 * eV}},
		Roots: []absorption.Line{{Energy: 8 * eV, Strength: 0.5}},
	}
	s.CrossSections = s.Profile.Broaden(s.Roots, s.Energies)
	floats.Scale(absorption.CrossSection, s.CrossSections)
	return s
}

// texts parses the figure's SVG, and returns its texts.
func texts(t *testing.T, f Figure) (out []string) {
	t.Helper()
	var svg bytes.Buffer
	if err := f.WriteSVG(&svg); err != nil || strings.Contains(svg.String(), "NaN") {
		t.Fatalf("error %v, or a NaN in the SVG", err)
	}
	for decoder := xml.NewDecoder(&svg); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return out
		} else if err != nil {
			t.Fatal(err)
		}
		switch token := token.(type) {
		case xml.StartElement:
			if !slices.Contains([]string{"svg", "g", "path", "text"}, token.Name.Local) {
				t.Errorf("the SVG holds an element %s", token.Name.Local)
			}
		case xml.CharData:
			out = append(out, string(token))
		}
	}
}

func TestCSVIntegratesToTheStrengthInRealUnits(t *testing.T) {
	s := oneBand()
	s.Title, s.Subtitle = "=1+1", "@SUM(A1)"
	var out bytes.Buffer
	if err := s.WriteCSV(&out); err != nil {
		t.Fatal(err)
	}
	rows, err := csv.NewReader(&out).ReadAll()
	if err != nil || len(rows) != 1+len(s.Energies) || rows[0][0] != "energy_ev" {
		t.Fatalf("%d rows, %v", len(rows), err)
	}
	var sums [5]float64
	for _, row := range rows[1:] {
		for k, cell := range row {
			x, err := strconv.ParseFloat(cell, 64)
			if err != nil {
				t.Fatalf("the cell %q is no number", cell)
			}
			sums[k] += x * 0.02 // eV between rows
		}
	}
	// f = ∫σ dE / (1.0976 Å²·eV) = 4.319e-9·∫ε dν̃, with 8065.54 cm⁻¹ to the eV.
	for name, f := range map[string]float64{"cross-section": sums[2] / 1.0976, "absorptivity": 4.319e-9 * 8065.54 * sums[3], "density": sums[4]} {
		if math.Abs(f-0.5) > 1e-4 {
			t.Errorf("the %s gives a strength of %g, want 0.5", name, f)
		}
	}
	if nm := rows[101][1]; !strings.HasPrefix(nm, "154.98") {
		t.Errorf("8 eV is %s nm", nm)
	}
}

func TestUserTextStaysTextInTheSVG(t *testing.T) {
	s := oneBand()
	s.Title, s.Subtitle = `</text><b>"bold" & ]]>`, "a\x00\x1b\nb \xff $\\frac$ "+strings.Repeat("水", 200)
	got := texts(t, s.Figure())
	for _, want := range []string{s.Title, "Photon energy (eV)", "Molar absorptivity (L / (mol·cm))", "Oscillator strength of the computed roots"} {
		if !slices.Contains(got, want) {
			t.Errorf("the SVG lacks the text %q", want)
		}
	}
	if !slices.ContainsFunc(got, func(s string) bool { return strings.HasPrefix(s, "a b \ufffd $\\frac$") && strings.HasSuffix(s, "…") }) {
		t.Errorf("no cleaned and shortened subtitle in %q", got)
	}
}

func TestDarkRangeFromZeroInNanometres(t *testing.T) {
	s := oneBand()
	s.Energies, s.CrossSections, s.Roots, s.Nanometres = floats.Span(make([]float64, 200), 1e-3, 0.2), make([]float64, 200), nil, true
	if got := texts(t, s.Figure()); !slices.Contains(got, "Wavelength (nm)") || !slices.Contains(got, "1000") || slices.Contains(got, "10000") {
		t.Errorf("texts %q", got)
	}
}

func TestPNGShowsTheCurveAndTheSticks(t *testing.T) {
	var out bytes.Buffer
	if err := oneBand().Figure().WritePNG(&out); err != nil {
		t.Fatal(err)
	}
	picture, err := png.Decode(&out)
	if err != nil {
		t.Fatal(err)
	}
	var shaded, stick int
	size := picture.Bounds().Size()
	for x := size.X / 3; x < 2*size.X/3; x++ {
		switch picture.At(x, 2*size.Y/3) {
		case shade:
			shaded++
		case red:
			stick++
		}
	}
	if shaded < size.X/20 || stick == 0 {
		t.Errorf("a row through the band has %d shaded pixels and %d of a stick", shaded, stick)
	}
}

func TestPanels(t *testing.T) {
	got := texts(t, Panels(
		Panel{Title: "decay", Series: []Series{{"V", []float64{2, 0.1, 1e-3}}}, Logarithmic: true},
		Panel{Title: "roots", Series: []Series{{"ω", []float64{0.3, 0.4}}, {"γ", []float64{0.31, 0.42}}}},
	))
	for _, want := range []string{"decay", "1e-2", "V", "roots", "0.40", "γ"} {
		if !slices.Contains(got, want) {
			t.Errorf("the SVG lacks the text %q", want)
		}
	}
}

// A band's rotatory strength is 2.297·10⁻³⁹ cgs times ∫Δε dE/E, and its molar ellipticity 3298·Δε.
func TestDichroismIntegratesToTheRotatoryStrength(t *testing.T) {
	band := oneBand()
	d := Dichroism{band.Frame, []absorption.Line{{Energy: band.Roots[0].Energy, Strength: -0.1}}}
	var integral float64
	for i, value := range d.Curve() {
		integral += value * (d.Energies[1] - d.Energies[0]) / d.Energies[i]
	}
	compare.Near(t, "R in 1e-40 cgs", 22.97*integral, -47.144, 0.02)
	compare.Near(t, "the molar ellipticity of a unit Δε", ellipticity, 3298, 0.5)
	if got := texts(t, d.Figure()); !slices.Contains(got, "Δε (L / (mol·cm))") || !slices.Contains(got, "-40") {
		t.Errorf("texts %q", got)
	}
}
