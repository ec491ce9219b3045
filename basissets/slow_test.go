//go:build slow

package basissets_test

import "testing"

func TestAtomEnergiesInLargeSets(t *testing.T) {
	checkAtomEnergies(t, func(functions int) bool { return functions > smallSet })
}
