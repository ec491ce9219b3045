package formats_test

import (
	"errors"
	"path/filepath"
	"strings"
	"testing"

	"gridbse/gto"
	"gridbse/internal/fault"
	"gridbse/internal/testkit/compare"
	"gridbse/internal/testkit/must"
)

func written(t *testing.T, folder string) []string {
	t.Helper()
	paths, err := filepath.Glob(filepath.Join("testdata", "written", folder, "*"))
	if must.Succeed(t, err); len(paths) == 0 {
		t.Fatalf("no files in %s", folder)
	}
	return paths
}

func readFile(t *testing.T, path string, options gto.ReadOptions) gto.Molecule {
	t.Helper()
	g, err := gto.ReadFile(path, options)
	must.Succeed(t, err)
	return g.Molecule
}

// handedness is the signed volume that the first four atoms span, which a mirror image reverses.
func handedness(m gto.Molecule) float64 {
	if len(m.Atoms) < 4 {
		return 0
	}
	d := func(atom, axis int) float64 { return m.Atoms[atom].Position[axis%3] - m.Atoms[0].Position[axis%3] }
	var volume float64
	for axis := range 3 {
		volume += d(1, axis) * (d(2, axis+1)*d(3, axis+2) - d(2, axis+2)*d(3, axis+1))
	}
	return volume * gto.AngstromPerBohr * gto.AngstromPerBohr * gto.AngstromPerBohr
}

func TestWhatOtherProgramsWrite(t *testing.T) {
	const rounding = 2e-3 // Å: PDB has three decimals, and Open Babel's Z-matrix gives angles to 0.01°
	for _, folder := range []string{"whole", "atoms"} {
		for _, path := range written(t, folder) {
			molecule, _, _ := strings.Cut(filepath.Base(path), ".")
			want := readFile(t, "testdata/written/reference/"+molecule+".rdkit.mol", gto.ReadOptions{})
			var options gto.ReadOptions
			if folder == "atoms" {
				options = gto.ReadOptions{Charge: &want.Charge, Multiplicity: want.Multiplicity}
			}
			got := readFile(t, path, options)
			if describe(got) != describe(want) {
				t.Errorf("%s is %s, want %s", path, describe(got), describe(want))
			}
			compare.Lists(t, path, distances(got.Atoms, bohrPerAngstrom), distances(want.Atoms, bohrPerAngstrom), rounding)
			compare.Near(t, path+", handedness", handedness(got), handedness(want), 10*rounding)
		}
	}
	for name, want := range map[string]string{"reference/amine_cation.rdkit.mol": cation, "reference/dication.rdkit.mol": dication, "carbene.xtb.coord": "C Cl H, " + triplet} {
		if got := describe(readFile(t, "testdata/written/"+name, gto.ReadOptions{})); !strings.HasSuffix(got, want) {
			t.Errorf("%s is %s, want %s", name, got, want)
		}
	}
	for _, path := range written(t, "refused") {
		if g, err := gto.ReadFile(path, gto.ReadOptions{}); !errors.Is(err, fault.ErrInput) || !strings.Contains(err.Error(), "is taken for") {
			t.Errorf("%s: got %+v, %v", path, g, err)
		}
	}
}
