package main

import (
	"errors"
	"image/color"
	"io"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"

	"gridbse/bench/internal/quest"
)

// draw plots the error of the lowest states against their best estimates, in a panel for each spin.
func (s scores) draw(w io.Writer) error {
	lowest := scored(s.lowest)
	spins := slices.DeleteFunc(slices.Clone(scoredSpins), func(spin int) bool { return len(ofSpin(lowest, spin)) == 0 })
	if len(spins) == 0 {
		return errors.New("no state has a root, so there is nothing to plot")
	}
	canvas := vgsvg.New(vg.Length(len(spins))*4.5*vg.Inch, 3.8*vg.Inch)
	var panels []*plot.Plot
	reach := 0.0
	for _, spin := range spins {
		p, err := errorPanel(ofSpin(lowest, spin))
		if err != nil {
			return err
		}
		p.Title.Text = "lowest " + quest.SpinName(spin)
		panels, reach = append(panels, p), max(reach, -p.Y.Min, p.Y.Max)
	}
	for column, p := range panels {
		const room = 1.15 // for the legend
		p.X.Min, p.X.Max, p.Y.Min, p.Y.Max = math.Floor(p.X.Min), math.Floor(p.X.Max)+1, -room*reach, room*reach
		p.Draw(draw.Tiles{Rows: 1, Cols: len(panels)}.At(draw.New(canvas), column, 0))
	}
	_, err := canvas.WriteTo(w)
	return err
}

// errorPanel draws gridbse's errors over those of the database's methods.
func errorPanel(pairs []quest.Pair) (*plot.Plot, error) {
	p := plot.New()
	p.X.Label.Text, p.Y.Label.Text, p.Legend.Top = "best estimate (eV)", "error (eV)", true
	p.Add(plotter.NewFunction(func(float64) float64 { return 0 }))
	styles := []draw.GlyphStyle{
		{Color: color.RGBA{230, 159, 0, 255}, Radius: 2, Shape: draw.PlusGlyph{}},
		{Color: color.RGBA{0, 158, 115, 255}, Radius: 2, Shape: draw.CrossGlyph{}},
		{Color: color.Gray{140}, Radius: 2, Shape: draw.RingGlyph{}},
		{Color: color.RGBA{0, 70, 160, 255}, Radius: 2.5, Shape: draw.CircleGlyph{}},
	}
	for i, name := range append(quest.Methods[:], "gridbse") {
		var points plotter.XYs
		for _, pair := range pairs {
			if energy := append(pair.State.Others[:], pair.Root.Energy)[i]; !math.IsNaN(energy) {
				points = append(points, plotter.XY{X: pair.State.Best, Y: energy - pair.State.Best})
			}
		}
		dots, err := plotter.NewScatter(points)
		if err != nil {
			return nil, err
		}
		dots.GlyphStyle = styles[i]
		p.Add(dots)
		p.Legend.Add(name, dots)
	}
	return p, nil
}
