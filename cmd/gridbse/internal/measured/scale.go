package measured

import (
	"cmp"
	"slices"
)

const (
	// drawnPoints is more than a plot can resolve.
	drawnPoints = 1500
	// faint is the share of a computed curve's peak below which a stretch of it counts as dark.
	faint = 0.02
)

// Within returns the part of the spectrum between two energies in eV, or nil if nothing absorbs there.
func (s *Spectrum) Within(low, high float64) *Spectrum {
	part := *s
	part.Points = slices.DeleteFunc(slices.Clone(s.Points), func(p Point) bool { return p.EV < low || p.EV > high })
	if len(part.Points) < 2 || peak(part.Points) <= 0 {
		return nil
	}
	return &part
}

// Under returns the points to draw under a computed curve. An absorbance depends on the
// concentration, so they are scaled: their peak is as high as that of the curve over the same
// energies or, if the curve is dark there, as its highest. That is at least least.
func (s *Spectrum) Under(curve []Point, least float64) []Point {
	height := peak(curve)
	if shared := (&Spectrum{Points: curve}).Within(s.Points[0].EV, s.Points[len(s.Points)-1].EV); shared != nil && peak(shared.Points) > faint*height {
		height = peak(shared.Points)
	}
	points := Thin(s.Points, drawnPoints)
	top := peak(points)
	for i, p := range points {
		points[i].Value = max(p.Value, 0) / top * max(height, least)
	}
	return points
}

// Thin returns a copy of a curve with at most so many points: the highest of each stretch.
func Thin(curve []Point, most int) (thinned []Point) {
	for stretch := range slices.Chunk(curve, max((len(curve)+most-1)/most, 1)) {
		thinned = append(thinned, highest(stretch))
	}
	return thinned
}

func highest(points []Point) Point {
	return slices.MaxFunc(points, func(a, b Point) int { return cmp.Compare(a.Value, b.Value) })
}

func peak(points []Point) float64 {
	if len(points) == 0 {
		return 0
	}
	return highest(points).Value
}
