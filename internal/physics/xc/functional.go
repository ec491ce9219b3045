// Package xc holds the density functionals: their energies and potentials for a Kohn-Sham
// ground state, and the kernel of local correlation for the BSE. Units are atomic.
package xc

import (
	"strconv"
	"strings"

	"gridbse/internal/fault"
)

// Functional is a share of exact exchange, and a sum of energy densities for the rest.
type Functional struct {
	Name  string  // as Parse takes it, in its one spelling
	Title string  // as papers write it
	Exact float64 // the share of exact exchange
	// Citations lists the papers that define it.
	Citations []string

	parts []part
}

type part struct {
	weight float64
	energy func(*density) number // hartree·bohr⁻³
}

// Choices lists what Parse takes.
const Choices = "hf|pbe|pbe0|b3lyp|bhlyp|pbeh:α"

const (
	pbePaper   = "J. P. Perdew, K. Burke and M. Ernzerhof, Phys. Rev. Lett. 77, 3865 (1996)"
	pbe0Paper  = "C. Adamo and V. Barone, J. Chem. Phys. 110, 6158 (1999)"
	lypPaper   = "C. Lee, W. Yang and R. G. Parr, Phys. Rev. B 37, 785 (1988)"
	halfPaper  = "A. D. Becke, J. Chem. Phys. 98, 1372 (1993)"
	threePaper = "A. D. Becke, J. Chem. Phys. 98, 5648 (1993)"
	b3lypPaper = "P. J. Stephens, F. J. Devlin, C. F. Chabalowski and M. J. Frisch, J. Phys. Chem. 98, 11623 (1994)"
)

// Parse returns the functional of a name in any letter case. "hf" and "" give
// Hartree-Fock, which has all of the exact exchange and nothing else.
func Parse(name string) (Functional, error) {
	switch name = strings.ToLower(strings.TrimSpace(name)); name {
	case "", "hf":
		return Functional{Name: "hf", Title: "Hartree-Fock", Exact: 1}, nil
	case "pbe":
		return pbeHybrid(name, "PBE", 0, pbePaper), nil
	case "pbe0":
		return pbeHybrid(name, "PBE0", 0.25, pbePaper, pbe0Paper), nil
	case "b3lyp":
		parts := []part{{0.08, slater}, {0.72, becke88}, {0.81, leeYangParr}, {0.19, voskoRPA}}
		return Functional{name, "B3LYP", 0.2, []string{threePaper, lypPaper, b3lypPaper}, parts}, nil
	case "bhlyp":
		return Functional{name, "BHLYP", 0.5, []string{halfPaper, lypPaper}, []part{{0.5, becke88}, {1, leeYangParr}}}, nil
	}
	text, hybrid := strings.CutPrefix(name, "pbeh:")
	if !hybrid {
		return Functional{}, fault.Input("choose from %s", strings.ReplaceAll(Choices, "|", ", "))
	}
	exact, err := strconv.ParseFloat(text, 64)
	if err != nil || !(exact >= 0 && exact <= 1) {
		return Functional{}, fault.Input("give the share of exact exchange, from 0 to 1, as in pbeh:0.75")
	}
	text = strconv.FormatFloat(exact, 'f', -1, 64)
	return pbeHybrid("pbeh:"+text, "PBEh("+text+")", exact, pbePaper, pbe0Paper), nil
}

func pbeHybrid(name, title string, exact float64, citations ...string) Functional {
	return Functional{name, title, exact, citations, []part{{1 - exact, pbeExchange}, {1, pbeCorrelation}}}
}

// KohnSham reports whether the functional has more than exact exchange.
func (f Functional) KohnSham() bool { return len(f.parts) > 0 }

func (f Functional) energy(d density) number {
	d.derive()
	var sum number
	for _, p := range f.parts {
		sum = sum.plus(p.energy(&d).scaled(p.weight))
	}
	return sum
}

// spinDensity is the density of one spin at a point, with its gradient; or the derivatives
// of an energy density with respect to those.
type spinDensity struct {
	value    float64
	gradient [3]float64
}

func dot(a, b [3]float64) float64 { return a[0]*b[0] + a[1]*b[1] + a[2]*b[2] }

// local returns the energy density for one or two spin channels, and replaces each channel's
// density by the derivatives for one of its spins. One channel stands for two equal spins.
func (f Functional) local(channels []spinDensity) float64 {
	up, down := channels[0], channels[len(channels)-1]
	if up.value+down.value < leastDensity {
		clear(channels)
		return 0
	}
	at := density{
		spin:  [2]number{constant(up.value), constant(down.value)},
		sigma: [3]number{constant(dot(up.gradient, up.gradient)), constant(dot(up.gradient, down.gradient)), constant(dot(down.gradient, down.gradient))},
	}
	if len(channels) == 1 {
		// Moving both spins at once gives twice the derivatives for one.
		at.spin[0].E1mag, at.spin[1].E1mag = 1, 1
		at.sigma[0].E2mag, at.sigma[1].E2mag, at.sigma[2].E2mag = 1, 1, 1
		e := f.energy(at)
		channels[0].value = e.E1mag / 2
		for axis, g := range up.gradient {
			channels[0].gradient[axis] = e.E2mag * g
		}
		return e.Real
	}
	mixed := at
	mixed.sigma[1].E1mag = 1
	cross, gradients := f.energy(mixed), [2][3]float64{up.gradient, down.gradient}
	for s := range channels {
		own := at
		own.spin[s].E1mag, own.sigma[2*s].E2mag = 1, 1
		e := f.energy(own)
		channels[s].value = e.E1mag
		for axis := range 3 {
			channels[s].gradient[axis] = 2*e.E2mag*gradients[s][axis] + cross.E1mag*gradients[1-s][axis]
		}
	}
	return cross.Real
}
