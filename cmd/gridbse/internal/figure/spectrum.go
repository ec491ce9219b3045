package figure

import (
	"encoding/csv"
	"io"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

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
	Title, Subtitle string    // any text
	Energies        []float64 // positive and ascending
	CrossSections   []float64
	Roots           []absorption.Line // ascending
	Profile         absorption.Profile
	Nanometres      bool // plot against the wavelength
}

// WriteCSV writes one header line and the curve. It holds numbers only, no text of the user's.
func (s Spectrum) WriteCSV(w io.Writer) error {
	rows := [][]string{{"energy_ev", "wavelength_nm", "cross_section_angstrom2", "molar_absorptivity_l_per_mol_cm", "strength_per_ev"}}
	for i, energy := range s.Energies {
		ev, sigma := energy*units.EVPerHartree, s.CrossSections[i]
		var row []string
		for _, x := range []float64{ev, units.NanometreEV / ev, sigma * squareAngstroms, sigma * molar, sigma / absorption.CrossSection / units.EVPerHartree} {
			row = append(row, strconv.FormatFloat(x, 'g', 8, 64))
		}
		rows = append(rows, row)
	}
	return csv.NewWriter(w).WriteAll(rows)
}

func (s Spectrum) abscissa(energy float64) float64 {
	if s.Nanometres {
		return units.NanometreEV / (energy * units.EVPerHartree)
	}
	return energy * units.EVPerHartree
}

// Figure draws the curve as molar absorptivity and the roots as sticks. A stick is
// as high as its line alone would be; the right axis gives its oscillator strength.
func (s Spectrum) Figure() Figure {
	label := "Photon energy (eV)"
	if s.Nanometres {
		label = "Wavelength (nm)"
		// A range that starts near zero would squeeze all bands into one corner.
		least := min(1/units.EVPerHartree, s.Energies[len(s.Energies)-1]/10)
		if len(s.Roots) > 0 {
			least = min(least, s.Roots[0].Energy/2)
		}
		first, _ := slices.BinarySearch(s.Energies, least)
		s.Energies, s.CrossSections = s.Energies[first:], s.CrossSections[first:]
	}
	p := newPlot(oneLine(s.Title)+"\n"+oneLine(s.Subtitle), label, "Molar absorptivity (L / (mol·cm))")
	p.X.Padding, p.Y.Padding = 0, 0
	curve := &plotter.Line{LineStyle: draw.LineStyle{Color: blue, Width: 1.3}, FillColor: shade}
	for i, energy := range s.Energies {
		curve.XYs = append(curve.XYs, plotter.XY{X: s.abscissa(energy), Y: s.CrossSections[i] * molar})
	}
	if s.Nanometres {
		slices.Reverse(curve.XYs)
	}
	roots := sticks{unit: s.Profile.At(0) * absorption.CrossSection * molar}
	for _, root := range s.Roots {
		if root.Energy >= s.Energies[0] && root.Energy <= s.Energies[len(s.Energies)-1] {
			roots.at = append(roots.at, plotter.XY{X: s.abscissa(root.Energy), Y: root.Strength})
		}
	}
	p.Add(curve, roots)
	p.Y.Min, p.Y.Max = 0, 1.08*max(p.Y.Max, weakest*roots.unit)
	return Figure{560, 330, func(c draw.Canvas) {
		var width vg.Length
		for _, tick := range roots.ticks(p) {
			width = max(width, p.Y.Tick.Label.Width(tick.Label))
		}
		p.Draw(draw.Crop(c, 0, -width-32, 0, 0))
	}}
}

// sticks draws the roots and their axis, at the right of the plot.
type sticks struct {
	at   plotter.XYs // position and oscillator strength
	unit float64     // height of a strength of one
}

func (s sticks) ticks(p *plot.Plot) []plot.Tick { return roundTicks{}.Ticks(0, p.Y.Max/s.unit) }

func (s sticks) Plot(c draw.Canvas, p *plot.Plot) {
	x, y := p.Transforms(&c)
	for _, root := range s.at {
		top := vg.Point{X: x(root.X), Y: y(min(root.Y*s.unit, p.Y.Max))}
		c.StrokeLine2(draw.LineStyle{Color: red, Width: 1.1}, top.X, y(0), top.X, top.Y)
		c.DrawGlyphNoClip(draw.GlyphStyle{Color: red, Radius: 1.8, Shape: draw.CircleGlyph{}}, top)
	}
	line, number, label := p.Y.LineStyle, p.Y.Tick.Label, p.Y.Label.TextStyle
	line.Color, number.Color, label.Color = red, red, red
	number.XAlign, label.Rotation, label.YAlign = draw.XLeft, math.Pi/2, draw.YTop
	c.StrokeLine2(line, c.Max.X, y(0), c.Max.X, y(p.Y.Max))
	var width vg.Length
	for _, tick := range s.ticks(p) {
		height := y(tick.Value * s.unit)
		c.StrokeLine2(line, c.Max.X, height, c.Max.X+p.Y.Tick.Length, height)
		c.FillText(number, vg.Point{X: c.Max.X + p.Y.Tick.Length + 3, Y: height + number.FontExtents().Descent}, tick.Label)
		width = max(width, number.Width(tick.Label))
	}
	c.FillText(label, vg.Point{X: c.Max.X + width + 16, Y: c.Center().Y}, "Oscillator strength of the computed roots")
}
