package frozen_test

import (
	"strings"
	"testing"

	"gridbse/gto"
	"gridbse/internal/physics/frozen"
	"gridbse/internal/testkit/fixture"
	"gridbse/internal/testkit/must"
)

// diatomic takes a bond length in ångström.
func diatomic(a, b gto.Element, length float64) gto.Molecule {
	return gto.Molecule{Atoms: []gto.Atom{{Element: a}, {Element: b, Position: [3]float64{0, 0, length / gto.AngstromPerBohr}}}}
}

func ground(t *testing.T, s *fixture.System) frozen.Ground {
	t.Helper()
	return frozen.Ground{Molecule: s.Molecule, Basis: s.Basis, Overlap: s.One.Overlap, Reference: s.HF(t).Channels()}
}

func checkWarning(t *testing.T, g frozen.Ground, count int, want string) {
	t.Helper()
	if got := strings.Join(must.Get(g.Check(count))(t), "\n"); !strings.Contains(got, want) || want == "" && got != "" {
		t.Errorf("%d frozen orbitals give the warning %q, want %q", count, got, want)
	}
}

func TestOrdinaryCoresAreFrozenWhole(t *testing.T) {
	radical, ghost := diatomic(8, 1, 0.97), diatomic(10, 18, 2)
	radical.Multiplicity, ghost.Atoms[1].Ghost = 2, true
	for name, c := range map[string]struct {
		mol   gto.Molecule
		basis string
		want  int
	}{
		"sodium fluoride":  {diatomic(11, 9, 1.926), "3-21g", 6},
		"dilithium":        {diatomic(3, 3, 2.67), "6-31+g", 2},
		"hydrogen iodide":  {diatomic(1, 53, 1.609), "def2-svp", 4},
		"hydrogen":         {diatomic(1, 1, 0.74), "3-21g", 0},
		"hydroxyl":         {radical, "3-21g", 1},
		"neon and a ghost": {ghost, "sto-3g", 1},
	} {
		g := ground(t, fixture.New(t, fixture.Turned(c.mol, 1), c.basis, fixture.Fast))
		if got, warnings, err := g.Core(); got != c.want || warnings != nil || err != nil {
			t.Errorf("%s: got %d, %q, %v, want %d", name, got, warnings, err, c.want)
		}
		checkWarning(t, g, c.want, "")
	}
}

// Neon's 2s lies between sodium's 2s and 2p.
func TestValenceOrbitalAmongTheCoreStaysActive(t *testing.T) {
	mol := diatomic(11, 10, 2.5)
	mol.Charge = 1
	g := ground(t, fixture.New(t, mol, "6-31g", fixture.Fast))
	if got, warnings, err := g.Core(); got != 3 || len(warnings) != 1 || err != nil {
		t.Errorf("got %d, %q, %v, want 3 and a warning", got, warnings, err)
	}
	checkWarning(t, g, 4, "freezes a valence orbital")
}

func TestCutLevelNamesTheNearestGoodCounts(t *testing.T) {
	methane := ground(t, fixture.Named(t, "methane", "sto-3g", fixture.Fast))
	checkWarning(t, methane, 2, "")
	checkWarning(t, methane, 3, "orbitals 3 to 5, so the roots depend on how they happen to mix; the nearest good count is 2, as 5 leaves")
	argon := ground(t, fixture.New(t, gto.Molecule{Atoms: []gto.Atom{{Element: 18}}}, "sto-3g", fixture.Fast))
	checkWarning(t, argon, 4, "the nearest good counts are 2 and 5")
}
