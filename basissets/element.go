package basissets

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gridbse/gto"
	"gridbse/internal/fault"
)

// The range of exponents in bohr⁻².
const (
	minExponent = 1e-4
	maxExponent = 1e9
)

// elementShells returns the shells that a set gives an element, after checking that they can be used.
func (r *Result) elementShells(s *set, e gto.Element, uncontracted bool) ([]gto.Shell, error) {
	if s == nil {
		return nil, fault.Input("--basis %s gives no set for %s; put a set for all other elements first, as in cc-pvdz,%s", r.Name, e.Name(), r.Name)
	}
	entry, err := s.usable(e)
	if err != nil {
		return nil, err
	}
	if err := checkLimits(entry.radials); err != nil {
		return nil, fault.Input("%s: %s has %w", s.name, e.Name(), err)
	}
	r.warn(slices.Concat(s.warnings, entry.warnings)...)
	if lacksCore(e, entry.radials) {
		r.warn(fmt.Sprintf("%s has no tight s function for the core of %s; if the set is made for a core potential, use an all-electron one", s.name, e.Name()))
	}
	radials := withoutRepeats(entry.radials)
	if len(radials) < len(entry.radials) {
		r.warn(fmt.Sprintf("%s gives a shell of %s twice, a linear dependence; the copy is left out", s.name, e.Name()))
	}
	if uncontracted {
		radials = uncontract(radials)
	}
	shells := merge(radials)
	for _, shell := range shells {
		for _, w := range shell.Weights() {
			if fault.Finite("basis", w) != nil || !slices.ContainsFunc(w, func(x float64) bool { return x != 0 }) {
				return nil, fault.Input("%s: a function of %s with l = %d cannot be normalised; check its coefficients", s.name, e.Name(), shell.L)
			}
		}
	}
	return shells, nil
}

// usable returns the element's entry if it is there and needs no core potential.
func (s *set) usable(e gto.Element) (*entry, error) {
	const krypton = 36
	entry := s.elements[e]
	switch {
	case entry != nil && (entry.potential || s.namesPotential && (e > krypton || lacksCore(e, entry.radials))):
		return nil, fault.Input("%s gives %s a core potential, and core potentials are not supported; use an all-electron basis, as in --basis NAME,%v=FILE", s.name, e.Name(), e)
	case entry != nil && entry.problem != nil:
		return nil, entry.problem
	case entry == nil || len(entry.radials) == 0:
		remedy, example := "an all-electron basis file", "FILE"
		if e <= krypton {
			remedy, example = "another set", "def2-SVP"
		}
		return nil, fault.Input("%s has no %s, only %s; give that element %s, as in --basis %s,%v=%s", s.name, e.Name(), ranges(s.covered()), remedy, s.name, e, example)
	}
	return entry, nil
}

// lacksCore reports whether the tightest s function is too wide for a 1s orbital,
// whose best single Gaussian has the exponent 0.28 Z².
func lacksCore(e gto.Element, radials []radial) bool {
	exponents := distinctExponents(withL(radials, 0))
	return e > 2 && (len(exponents) == 0 || exponents[0] < 0.2*float64(e*e))
}

func checkLimits(radials []radial) error {
	if l := highestL(radials); l > gto.MaxL {
		return fmt.Errorf("functions with l = %d, past the limit of g functions (l = %d); use a smaller basis", l, gto.MaxL)
	}
	for l := range gto.MaxL + 1 {
		exponents := distinctExponents(withL(radials, l))
		if len(exponents) > maxPrimitives {
			return fmt.Errorf("%d exponents with l = %d, past the limit of %d; use a smaller basis", len(exponents), l, maxPrimitives)
		}
		for _, a := range exponents {
			if a < minExponent || a > maxExponent {
				return fmt.Errorf("the exponent %g, outside the limits of %g to %g; correct or remove it", a, minExponent, maxExponent)
			}
		}
	}
	return nil
}

// withoutRepeats drops each function that is a multiple of an earlier one.
func withoutRepeats(radials []radial) []radial {
	var kept []radial
	for _, r := range radials {
		if !slices.ContainsFunc(kept, r.isMultipleOf) {
			kept = append(kept, r)
		}
	}
	return kept
}

func (r radial) isMultipleOf(other radial) bool {
	if r.l != other.l || !slices.Equal(r.exponents, other.exponents) {
		return false
	}
	factor := r.coefficients[0] / other.coefficients[0]
	return slices.EqualFunc(r.coefficients, other.coefficients, func(a, b float64) bool { return math.Abs(a-factor*b) <= 1e-12*math.Abs(a) })
}

// ranges spells ordered elements as in "H-Ar, Ca-Kr".
func ranges(elements []gto.Element) string {
	var parts []string
	for len(elements) > 0 {
		n := 1
		for n < len(elements) && elements[n] == elements[n-1]+1 {
			n++
		}
		part := elements[0].String()
		if n > 1 {
			part += "-" + elements[n-1].String()
		}
		parts, elements = append(parts, part), elements[n:]
	}
	return strings.Join(parts, ", ")
}
