package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/plotutil"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"

	"gridbse/internal/storage/atomicfile"
)

// growth fits time and memory to a power of the number of functions, stage by stage.
func (b *bench) growth(ctx context.Context) error {
	if len(b.models) != 1 || len(b.accuracies) != 1 {
		return errors.New("growth takes one model and one accuracy")
	}
	if b.svg != "" {
		if err := atomicfile.Check(b.svg); err != nil {
			return err
		}
	}
	var (
		runs     []*entrant
		failures []error
	)
	stages := stageTable()
	for _, molecule := range b.molecules {
		e := b.ours(b.jobs(molecule)[0])
		b.race(ctx, []*entrant{e})
		stages.addStages(e)
		if failures = append(failures, e.err); e.best != nil {
			runs = append(runs, e)
		}
	}
	slices.SortFunc(runs, func(a, b *entrant) int { return a.best.functions - b.best.functions })
	b.heading()
	stages.write(b.out)
	exponents(runs).write(b.out)
	if b.svg != "" && len(runs) > 1 {
		failures = append(failures, atomicfile.Write(context.WithoutCancel(ctx), b.svg, func(w io.Writer) error { return drawGrowth(w, runs) }))
	}
	return errors.Join(failures...)
}

// quantity is time or memory.
type quantity struct {
	label string
	of    func(cost) float64
}

func quantities() []quantity {
	return []quantity{{"seconds", func(c cost) float64 { return c.seconds }}, {"peak MiB", func(c cost) float64 { return c.mib }}}
}

// curve returns a quantity against the number of functions, for a stage or, at stageCount, the whole process.
func curve(runs []*entrant, s stage, q quantity) (points plotter.XYs) {
	for _, e := range runs {
		if y := q.of(append(e.best.stages[:], e.best.total)[s]); y > 0 {
			points = append(points, plotter.XY{X: float64(e.best.functions), Y: y})
		}
	}
	return points
}

func curveName(s stage) string {
	if s == stageCount {
		return "whole process"
	}
	return s.String()
}

// alkanes returns the runs that form one family, and the others.
func alkanes(runs []*entrant) (family, others []*entrant) {
	for _, e := range runs {
		if strings.HasPrefix(e.name(), "alkane") {
			family = append(family, e)
		} else {
			others = append(others, e)
		}
	}
	return family, others
}

// exponent returns the least-squares slope of log y against log x, for points by ascending x.
func exponent(points plotter.XYs) string {
	if len(points) < 2 || points[0].X == points[len(points)-1].X {
		return missing
	}
	var x, y []float64
	for _, p := range points {
		x, y = append(x, math.Log(p.X)), append(y, math.Log(p.Y))
	}
	_, slope := stat.LinearRegression(x, y, nil, false)
	return fmt.Sprintf("%.2f", slope)
}

func exponents(runs []*entrant) *table {
	t := newTable("The exponent p of a fit to (number of functions)^p.", "stage",
		"time, all", "time, alkanes", "time, two largest alkanes", "memory, all", "memory, alkanes", "memory, two largest alkanes")
	family, _ := alkanes(runs)
	for s := range stageCount + 1 {
		row := []string{curveName(s)}
		for _, q := range quantities() {
			for _, set := range [][]*entrant{runs, family, family[max(0, len(family)-2):]} {
				row = append(row, exponent(curve(set, s, q)))
			}
		}
		if row[1] != missing {
			t.add(row...)
		}
	}
	return t
}

// drawGrowth draws time and memory side by side. Lines join the alkanes; other molecules are open rings.
func drawGrowth(w io.Writer, runs []*entrant) error {
	canvas := vgsvg.New(9*vg.Inch, 3.8*vg.Inch)
	family, others := alkanes(runs)
	var sizes plot.ConstantTicks
	for _, e := range runs {
		const apart = 1.25 // closer labels would overlap
		if n := float64(e.best.functions); len(sizes) == 0 || n > apart*sizes[len(sizes)-1].Value {
			sizes = append(sizes, plot.Tick{Value: n, Label: fmt.Sprint(n)})
		}
	}
	for column, q := range quantities() {
		p := plot.New()
		p.X.Label.Text, p.Y.Label.Text = "basis functions (dots: alkanes; rings: others)", q.label
		p.X.Scale, p.Y.Scale, p.X.Tick.Marker, p.Y.Tick.Marker = plot.LogScale{}, plot.LogScale{}, sizes, plot.LogTicks{Prec: -1}
		for s := range stageCount + 1 {
			line, dots, err := plotter.NewLinePoints(curve(family, s, q))
			rings, ringErr := plotter.NewScatter(curve(others, s, q))
			if err := errors.Join(err, ringErr); err != nil {
				return err
			}
			if dots.Len()+rings.Len() > 0 {
				colour := plotutil.DarkColors[s]
				line.Color, dots.Color, rings.Color, dots.Shape = colour, colour, colour, draw.CircleGlyph{}
				p.Add(line, dots, rings)
				p.Legend.Add(curveName(s), line, dots)
			}
		}
		if p.Y.Min < p.Y.Max {
			p.X.Min, p.X.Max = p.X.Min/1.05, p.X.Max*1.05
			p.Y.Min, p.Y.Max = math.Pow(10, math.Floor(math.Log10(p.Y.Min))), math.Pow(10, math.Ceil(math.Log10(p.Y.Max)))
			p.Draw(draw.Tiles{Rows: 1, Cols: 2}.At(draw.New(canvas), column, 0))
		}
	}
	_, err := canvas.WriteTo(w)
	return err
}
