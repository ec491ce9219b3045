package ecp

import (
	"math"
	"slices"
	"sync"
)

const (
	panelPoints = 16
	// panelDegree is the part of a panel's degree, 2·panelPoints, that is left for a Gaussian
	// after the powers of r that multiply it.
	panelDegree = 26
)

var panelRule = sync.OnceValue(func() rule { return legendreRule(panelPoints) })

// peak is a Gaussian in r that the radial rule must resolve: a term of the potential
// times the square of a primitive, which on a neighbour peaks near that atom's distance.
type peak struct {
	centre, exponent float64
	depth            float64 // ln(strength/tolerance)
}

// radii returns the radial rule for the projectors: Gauss-Legendre panels, halved until
// each resolves every peak. It is empty if nothing reaches them.
func (s *site) radii() rule {
	var peaks []peak
	var reach float64
	for _, t := range slices.Concat(s.Projected...) {
		for i := range s.shells {
			sh := &s.shells[i]
			for _, a := range sh.Exponents {
				p := peak{exponent: t.Exponent + 2*a, depth: logStrength(t, sh, a) - math.Log(s.tolerance)}
				if p.centre = 2 * a * sh.distance / p.exponent; p.depth > 0 {
					// Each power of r moves the tail outwards.
					peaks, reach = append(peaks, p), max(reach, p.centre+math.Sqrt((p.depth+float64(2*sh.L+t.Power))/p.exponent))
				}
			}
		}
	}
	var r rule
	if peaks != nil {
		r.addPanels(reach/2, reach/2, peaks)
	}
	return r
}

// addPanels covers middle ± half. A peak that a panel resolves is resolved by its parts too.
func (r *rule) addPanels(middle, half float64, peaks []peak) {
	var open []peak
	for _, p := range peaks {
		if !p.resolvedBy(middle, half) {
			open = append(open, p)
		}
	}
	if open != nil {
		r.addPanels(middle-half/2, half/2, open)
		r.addPanels(middle+half/2, half/2, open)
		return
	}
	panel := panelRule()
	for i, x := range panel.points {
		r.points, r.weights = append(r.points, middle+half*x), append(r.weights, half*panel.weights[i])
	}
}

// ellipses holds ln ρ, and the half axes, of some ellipses around [−1, 1] with the foci ±1.
var ellipses = [...]struct{ log, long, short float64 }{
	{2, 3.7622, 3.6269}, {1.5, 2.3525, 2.1293}, {1.1, 1.6686, 1.3357}, {0.8, 1.3375, 0.8882}, {0.5, 1.1277, 0.5211}, {0.25, 1.0315, 0.2527}, {0, 1, 0},
}

// resolvedBy bounds a Gauss rule's error by the integrand's largest value on an ellipse in
// the complex plane, over ρ to the rule's degree (Trefethen, SIAM Rev. 50, 67 (2008)).
func (p peak) resolvedBy(middle, half float64) bool {
	for _, e := range ellipses {
		gap, height := max(math.Abs(p.centre-middle)-e.long*half, 0), e.short*half
		if p.depth+p.exponent*(height*height-gap*gap) < panelDegree*e.log {
			return true
		}
	}
	return false
}
