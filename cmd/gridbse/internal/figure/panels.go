package figure

import (
	"fmt"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// maxPoints is the most that is drawn of a series; more would only lengthen the file.
const maxPoints = 400

// A Series is a sequence of values, drawn against their number from 1.
type Series struct {
	Name   string
	Values []float64
}

// A Panel is one plot of several series.
type Panel struct {
	Title, X, Y string
	Series      []Series
	// Logarithmic selects a logarithmic vertical axis, for positive values that fall.
	Logarithmic bool
}

// Panels draws the panels side by side.
func Panels(panels ...Panel) Figure {
	return Figure{vg.Length(290*len(panels)) + 2*margin, 270, func(c draw.Canvas) {
		tiles := draw.Tiles{Rows: 1, Cols: len(panels), PadX: 14}
		for i, panel := range panels {
			panel.plot().Draw(tiles.At(c, i, 0))
		}
	}}
}

func (panel Panel) plot() *plot.Plot {
	p := newPlot(panel.Title, panel.X, panel.Y)
	if panel.Logarithmic {
		p.Y.Tick.Marker, p.Legend.Top = plot.TickerFunc(decades), true
	}
	// Later series are thinner, so that those that coincide all stay visible.
	for i, s := range panel.Series {
		line := &plotter.Line{LineStyle: draw.LineStyle{Color: colors[i%len(colors)], Width: 1.3}}
		if !panel.Logarithmic {
			line.Width = 0.8 + 1.1*vg.Length(len(panel.Series)-1-i)
		}
		for k, value := range s.Values {
			if panel.Logarithmic {
				value = math.Log10(value)
			}
			if k%(1+len(s.Values)/maxPoints) == 0 {
				line.XYs = append(line.XYs, plotter.XY{X: float64(k + 1), Y: value})
			}
		}
		p.Add(line)
		p.Legend.Add(s.Name, line)
	}
	p.X.Min, p.Legend.Padding = 0, 3
	return p
}

// decades labels an axis of logarithms.
func decades(lo, hi float64) []plot.Tick {
	var ticks []plot.Tick
	for power := int(math.Ceil(lo)); float64(power) <= hi; power++ {
		ticks = append(ticks, plot.Tick{Value: float64(power), Label: fmt.Sprintf("1e%d", power)})
	}
	return ticks
}
