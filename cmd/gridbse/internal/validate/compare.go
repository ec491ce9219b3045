package validate

import (
	"fmt"
	"math"
	"slices"

	"gridbse/internal/physics/units"
	"gridbse/internal/refdata"
)

// line sets one of our values beside the published one.
type line struct {
	quantity        string
	published, ours float64
	digits          int // significant ones to print of ours
	rule            rule
	// cause is set if the line is known to differ and ours equals the value from closed-form integrals.
	cause cause
}

// countDigits is the digits of a whole number.
const countDigits = 6

// rule says when two values agree. One rule serves all lines of a kind.
type rule struct {
	name   string
	agrees func(published, ours float64) bool
}

func equal() rule { return rule{"equal", func(p, o float64) bool { return p == o }} }

func within(limit float64) rule {
	return rule{fmt.Sprintf("within %g", limit), func(p, o float64) bool { return math.Abs(o-p) <= limit }}
}

func withinPercent(limit float64) rule {
	return rule{fmt.Sprintf("within %g%%", limit), func(p, o float64) bool { return math.Abs(o-p) <= limit/100*p }}
}

func withinFactor(limit float64) rule {
	return rule{fmt.Sprintf("factor %g", limit), func(p, o float64) bool { return o <= limit*p && p <= limit*o }}
}

func (l line) agrees() bool { return l.rule.agrees(l.published, l.ours) }
func (l line) fails() bool  { return !l.agrees() && l.cause == "" }

// compare returns the lines for our results. A known difference is excused only while
// our value equals that in exact, so that it cannot hide a fault of this program.
func (p published) compare(ours, exact refdata.Reduced) []line {
	lines, checks := p.lines(ours), p.lines(exact)
	for i, l := range lines {
		// Equal means to about the digits that are printed, or to the accuracy of a root.
		if want := checks[i].ours; math.Abs(l.ours-want) <= math.Pow10(1-l.digits)*want/4+1e-6 {
			lines[i].cause = p.known[l.quantity]
			if l.quantity == tdaQuantity {
				lines[i].cause = tdaError
			}
		}
	}
	return lines
}

const tdaQuantity = "error of the TDA"

// lines returns those for every value that the paper gives, but for the basis sizes.
func (p published) lines(r refdata.Reduced) (lines []line) {
	add := func(quantity string, published, ours float64, digits int, rule rule) {
		if published != 0 {
			lines = append(lines, line{quantity: quantity, published: published, ours: ours, digits: digits, rule: rule})
		}
	}
	miss := func(root float64) float64 { return math.Abs(root - r.Omega[0]) }
	find := func(eps float64, keep bool) refdata.ReducedRow {
		return r.Rows[slices.IndexFunc(r.Rows, func(row refdata.ReducedRow) bool { return row.Eps == eps && row.KeepWBar == keep })]
	}
	add("order of F1", float64(p.order), float64(r.Size), countDigits, equal())
	add("omega1", p.omega1, r.Omega[0], 4, within(1e-4))
	if p.molecule == "water" {
		lines = append(lines, waterLines(r.Omega)...)
	}
	for _, row := range p.rows {
		ours, prefix := find(row.eps, row.keep), fmt.Sprintf("eps %g: ", row.eps)
		if row.keep {
			prefix = fmt.Sprintf("eps %g, W-bar kept: ", row.eps)
		}
		for k, name := range []string{"V", "W-bar", "W-tilde"} {
			add(prefix+"rank of "+name, float64(row.ranks[k]), float64(ours.Ranks[k]), countDigits, within(3))
		}
		gammaRule := withinFactor(2)
		if row.rough {
			gammaRule = withinFactor(10)
		}
		add(prefix+"error of gamma1", row.gamma, miss(ours.Gamma1), 2, gammaRule)
		add(prefix+"error of lambda1", row.lambda, miss(ours.Lambda1), 3, withinPercent(20))
		add(prefix+"norm of F1 - F0", row.norm, ours.Spectral, 3, withinPercent(20))
	}
	for k, published := range p.byM0 {
		m0 := basisSizes()[k]
		add(fmt.Sprintf("m0 %d: error of gamma1", m0), published, miss(find(basisSizeEps, false).Gamma1ByM0[m0]), 2, withinFactor(2))
	}
	add(tdaQuantity, p.tda, miss(r.TDAOmega1), 2, withinPercent(20))
	return lines
}

func waterLines(omega []float64) (lines []line) {
	for k, published := range waterEnergies() {
		lines = append(lines, line{
			quantity: fmt.Sprintf("omega%d (eV)", k+1), published: published, ours: omega[k] * units.EVPerHartree, digits: 4, rule: within(0.1),
		})
	}
	return lines
}
