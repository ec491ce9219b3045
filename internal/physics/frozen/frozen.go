// Package frozen checks that the lowest orbitals of a ground state can be left out of a response.
package frozen

import (
	"fmt"
	"slices"

	"gridbse/gto"
	"gridbse/internal/physics/reference"
	"gridbse/matrix"
)

const (
	// leastCoreWeight is the share of a core orbital that must lie in the atoms' cores.
	// Sodium's 2p in NaF, which lies close to fluorine's 2s, has 0.98.
	leastCoreWeight = 0.95
	// degenerate, in hartree, is the gap below which two orbitals count as one level. It
	// covers the splitting that rounded coordinates and the loosest accuracy cause.
	degenerate = 5e-4
)

// Ground is a ground state with all its orbitals.
type Ground struct {
	Molecule  gto.Molecule
	Basis     gto.Basis
	Overlap   matrix.Dense
	Reference reference.Reference
}

// Core returns how many of the lowest orbitals to freeze in place of the molecule's
// CoreOrbitals. That is fewer, with a warning, where a valence orbital lies among them.
func (g Ground) Core() (count int, warnings []string, err error) {
	rule := g.rule()
	if count, err = g.leadingCore(rule); err != nil || count == rule {
		return count, nil, err
	}
	return count, []string{fmt.Sprintf("--frozen core freezes %d orbitals, not the %d of the atoms' cores, because the next level has valence character; the others stay active, which only costs time", count, rule)}, nil
}

// Check returns warnings on a count that the user gave: if it cuts a degenerate level,
// or if it is within the size of the core and yet takes a valence orbital.
func (g Ground) Check(count int) (warnings []string, err error) {
	if count <= 0 || count > g.fewestOccupied() {
		return nil, nil
	}
	safe, err := g.leadingCore(g.rule())
	switch {
	case err != nil:
		return nil, err
	case g.cuts(count):
		return []string{g.cutWarning(count, safe)}, nil
	case safe < count && count <= g.rule():
		return []string{fmt.Sprintf("--frozen %d freezes a valence orbital that lies among the core orbitals, which shifts the roots; use --frozen core, which freezes %d", count, safe)}, nil
	}
	return nil, nil
}

func (g Ground) rule() int {
	return min(g.Molecule.WithCores(g.Basis).CoreOrbitals(), g.fewestOccupied())
}

// fewestOccupied returns the occupied orbitals of the last channel, which is β if there are two.
func (g Ground) fewestOccupied() int { return g.Reference[len(g.Reference)-1].Occupied }

// leadingCore returns the largest count up to most that takes only whole levels of core orbitals, in every channel.
func (g Ground) leadingCore(most int) (int, error) {
	count := most
	for _, channel := range g.Reference {
		weights, err := g.coreWeights(channel, count)
		if err != nil {
			return 0, err
		}
		if valence := slices.IndexFunc(weights, func(w float64) bool { return w < leastCoreWeight }); valence >= 0 {
			count = valence
		}
	}
	for g.cuts(count) {
		count--
	}
	return count, nil
}

// cuts reports whether the last of count orbitals is degenerate with the next occupied one.
func (g Ground) cuts(count int) bool {
	return count > 0 && slices.ContainsFunc(g.Reference, func(c reference.Channel) bool {
		return count < c.Occupied && c.Energies[count]-c.Energies[count-1] < degenerate
	})
}

func (g Ground) cutWarning(count, core int) string {
	below, above := count, count
	for g.cuts(below) {
		below--
	}
	for g.cuts(above) {
		above++
	}
	remedy := fmt.Sprintf("the nearest good counts are %d and %d", below, above)
	if above >= g.Reference[0].Occupied || above > g.fewestOccupied() {
		remedy = fmt.Sprintf("the nearest good count is %d, as %d leaves too few electrons", below, above)
	}
	return fmt.Sprintf("--frozen %d cuts the degenerate level of orbitals %d to %d, so the roots depend on how they happen to mix; %s, and --frozen core freezes %d", count, below+1, above, remedy, core)
}
