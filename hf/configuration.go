package hf

import (
	"slices"

	"gridbse/gto"
	"gridbse/internal/input/elements"
)

// configuration counts an atom's electrons of each angular momentum, s to f.
type configuration [4]int

// neutral fills an element's subshells in the Madelung order.
func neutral(element gto.Element) (electrons configuration) {
	left := int(element)
	for sum := 1; left > 0; sum++ {
		for l := min((sum-1)/2, len(electrons)-1); l >= 0; l-- {
			n := min(left, 4*l+2)
			electrons[l] += n
			left -= n
		}
	}
	return electrons
}

// explicit returns the electrons of a neutral atom that no core potential stands for. A
// core is that of a noble gas, or else takes the subshells in the order of their
// principal quantum number, as the cores of 28, 46, 60 and 78 electrons do.
func explicit(a gto.Atom) configuration {
	if a.Ghost {
		return configuration{}
	}
	electrons := neutral(a.Element)
	if elements.IsNobleGas(a.Core) {
		for l, n := range neutral(gto.Element(a.Core)) {
			electrons[l] = max(electrons[l]-n, 0)
		}
		return electrons
	}
	for n, left := 1, min(a.Core, int(a.Element)); left > 0; n++ {
		for l := range min(n, len(electrons)) {
			taken := min(left, 4*l+2, electrons[l])
			electrons[l] -= taken
			left -= taken
		}
	}
	return electrons
}

// isTransitionMetal reports whether an atom's d or f shell is open, or has only just been filled.
func isTransitionMetal(a gto.Atom) bool {
	own, before := neutral(a.Element), neutral(a.Element-1)
	return !a.Ghost && !slices.Equal(own[2:], before[2:])
}
