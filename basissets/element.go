package basissets

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"gridbse/gto"
	"gridbse/internal/fault"
	"gridbse/internal/physics/ecp"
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
		if highestL(entry.radials) > gto.MaxL {
			return nil, fault.Input("%s: %s has %w, or %s", s.name, e.Name(), err, s.remedy(e))
		}
		return nil, fault.Input("%s: %s has %w", s.name, e.Name(), err)
	}
	r.warn(slices.Concat(s.warnings, entry.warnings)...)
	radials := withoutRepeats(entry.radials)
	if len(radials) < len(entry.radials) {
		r.warn(fmt.Sprintf("%s gives a shell of %s twice, a linear dependence; the copy is left out", s.name, e.Name()))
	}
	shells := merge(radials)
	if uncontracted {
		shells = gto.Basis{Shells: shells}.Uncontracted().Shells
	}
	for _, shell := range shells {
		for _, w := range shell.Weights() {
			if fault.Finite("basis", w) != nil || !slices.ContainsFunc(w, func(x float64) bool { return x != 0 }) {
				return nil, fault.Input("%s: a function of %s with l = %d cannot be normalised; check its coefficients", s.name, e.Name(), shell.L)
			}
		}
	}
	return shells, nil
}

// usable returns the element's entry if it is there and was read without a fault.
func (s *set) usable(e gto.Element) (*entry, error) {
	if !s.has(e) {
		return nil, fault.Input("%s has no %s, only %s; %s", s.name, e.Name(), cmp.Or(ranges(s.covered()), "core potentials"), s.remedy(e))
	}
	entry := s.lookup(e)
	if p := entry.potential; p != nil && entry.problem == nil {
		if !p.counted {
			return nil, fault.Input("%s: the core potential of %s does not say how many electrons it stands for; add nelec, or ecp_electrons in JSON", s.name, e.Name())
		}
		if err := ecp.Check(p.Potential, e); err != nil {
			return nil, fault.Input("%s: the core potential of %s has %w", s.name, e.Name(), err)
		}
	}
	return entry, entry.problem
}

// remedy says how to give an element another set.
func (s *set) remedy(e gto.Element) string {
	if other := s.standIn(e); other != "" {
		return fmt.Sprintf("give that element another set, as in --basis %s,%v=%s", s.name, e, other)
	}
	return fmt.Sprintf("give that element a basis file, as in --basis %s,%v=FILE", s.name, e)
}

// elementPotential returns the core potential of an element that elementShells has passed, or nil.
// Valence functions without one are refused. Up to neon they may be a toy basis, and get a warning.
func (r *Result) elementPotential(s *set, e gto.Element) (*potential, error) {
	const neon, krypton, xenon = 10, 36, 54
	entry := s.lookup(e)
	if entry.potential != nil || s.path == "" {
		return entry.potential, nil
	}
	switch valence := lacksCore(e, entry.radials); {
	case s.namesPotential && (valence || e > krypton):
		return nil, fault.Input("%s refers to a core potential for %s, but does not hold it; add the potential to the file, or %s", s.name, e.Name(), s.remedy(e))
	case valence && e > neon:
		return nil, fault.Input("%s has no tight s function for the core of %s, so it is made for a core potential, which the file lacks; add the potential, or %s", s.name, e.Name(), s.remedy(e))
	case valence:
		r.warn(fmt.Sprintf("%s has no tight s function for the core of %s; if the set is made for a core potential, add that to the file", s.name, e.Name()))
	case e > xenon:
		r.warn(fmt.Sprintf("%s has no core potential for %s, so all its electrons are computed, without relativity; if the set is made for a potential, add that to the file", s.name, e.Name()))
	}
	return nil, nil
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
