package figure

import (
	"io"
	"math"
	"path/filepath"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg/draw"

	"gridbse/cmd/gridbse/internal/measured"
	"gridbse/gto"
	"gridbse/internal/physics/units"
	"gridbse/internal/solver/absorption"
)

const (
	squareAngstroms = gto.AngstromPerBohr * gto.AngstromPerBohr // in a square bohr
	// molar is the decadic molar absorptivity, in L/(mol·cm), of a cross-section of one square bohr.
	molar = squareAngstroms * 1e-16 * units.Avogadro / (1000 * math.Ln10)
	// weakest is the least strength that the vertical axes reach, so that rounding in a dark range stays flat.
	weakest = 1e-4
)

// Spectrum is an absorption curve with the roots that are known, in atomic units.
type Spectrum struct {
	Frame
	CrossSections []float64
	Roots         []absorption.Line // ascending
	// Measured, if not nil, lies under the curve in the figure.
	Measured *measured.Spectrum
}

// WriteCSV writes one header line and the curve.
func (s Spectrum) WriteCSV(w io.Writer) error {
	return s.writeCSV(w, []string{"cross_section_angstrom2", "molar_absorptivity_l_per_mol_cm", "strength_per_ev"}, func(i int) []float64 {
		sigma := s.CrossSections[i]
		return []float64{sigma * squareAngstroms, sigma * molar, sigma / absorption.CrossSection / units.EVPerHartree}
	})
}

// Figure draws the curve as molar absorptivity and the roots as sticks. A stick is
// as high as its line alone would be; the right axis gives its oscillator strength.
func (s Spectrum) Figure() Figure {
	absorptivities := make([]float64, len(s.Energies))
	for i, sigma := range s.CrossSections {
		absorptivities[i] = sigma * molar
	}
	p, curve := s.plot("Molar absorptivity (L / (mol·cm))", absorptivities, s.Roots)
	roots := s.sticks(s.Roots, 1, s.Profile.At(0)*absorption.CrossSection*molar, "Oscillator strength of the computed roots")
	headroom := 1.08
	if s.Measured != nil {
		s.addMeasured(p, curve, absorptivities, weakest*roots.unit)
		headroom = 1.2 // for the legend
	}
	p.Add(curve, roots)
	p.Y.Min, p.Y.Max = 0, headroom*max(p.Y.Max, weakest*roots.unit)
	return roots.figure(p)
}

// addMeasured shades the measured spectrum in place of the curve.
func (s Spectrum) addMeasured(p *plot.Plot, curve *plotter.Line, absorptivities []float64, least float64) {
	var computed []measured.Point
	for i, energy := range s.Energies {
		computed = append(computed, measured.Point{EV: energy * units.EVPerHartree, Value: absorptivities[i]})
	}
	var energies, values []float64
	for _, point := range s.Measured.Under(computed, least) {
		energies, values = append(energies, point.EV/units.EVPerHartree), append(values, point.Value)
	}
	under := s.line(energies, values, draw.LineStyle{Color: grey, Width: 0.7})
	under.FillColor, curve.FillColor = paleGrey, nil
	p.Add(under)
	p.Legend.Top, p.Legend.Left, p.Legend.XOffs, p.Legend.Padding = true, true, 8, 2
	p.Legend.Add("computed", curve)
	p.Legend.Add(oneLine("measured, scaled: "+filepath.Base(s.Measured.Name)), under)
}
