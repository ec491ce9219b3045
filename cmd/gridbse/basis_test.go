package main

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gridbse/basissets"
	"gridbse/internal/testkit/must"
)

func TestBasisFilesAsUsersBringThem(t *testing.T) {
	for builtIn, names := range map[string][]string{
		"6-31g": {"pople.nw", "pople.gbs", "pople.json"},
		"cc-pvdz": {
			"dunning.nw", "dunning.gbs", "dunning.json",
			"leading_stars.gbs", "library_style.gbs", "scale_factor.gbs", "no_closing_stars.gbs", "shell_given_twice.gbs",
		},
	} {
		want := groundState(t, waterFile, "--basis", builtIn)
		for _, name := range names {
			t.Run(name, func(t *testing.T) {
				warning := map[string]string{"shell_given_twice.gbs": "linear dependence"}[name]
				checkSame(t, groundState(t, waterFile, "--basis", basisDir+name), want, warning)
			})
		}
	}
	gridbse(t, "run", waterFile, "--basis", basisDir+"numbered_rows.gbs").refused(t, "line 3", "three numbers where this S shell takes two")
	gridbse(t, "run", "hydrogen", "--basis", basisDir+"two_named_blocks.nw").refused(t, `"small" and "large"`)
	gridbse(t, "run", xyzDir+"element_not_in_basis.xyz").refused(t, "cc-pVDZ has no iodine", "I=def2-SVP")
	gridbse(t, "run", waterFile, "--basis", "cc-pvzd").refused(t, "cc-pVDZ")
}

func TestBasisListAndShow(t *testing.T) {
	lines := strings.Split(strings.TrimSpace(gridbse(t, "basis", "list").succeeded(t)), "\n")
	isPople := func(line string) bool {
		return strings.Join(strings.Fields(line), " ") == "6-31G* Cartesian H-Kr"
	}
	if len(lines) != 1+len(must.Get(basissets.List())(t)) || !slices.ContainsFunc(lines, isPople) {
		t.Errorf("got %q", lines)
	}
	shown, path := gridbse(t, "basis", "show", "STO-3G", "h", "O").succeeded(t), filepath.Join(t.TempDir(), "shown")
	holdsAll(t, shown, "Hehre")
	writeFile(t, path, shown)
	checkSame(t, groundState(t, waterFile, "--basis", path), groundState(t, waterFile, "--basis", "sto-3g"), "")
	gridbse(t, "help", "basis", "shwo").refused(t, "the nearest is show")
	gridbse(t, "basis", "show").refused(t, "basis list")
	gridbse(t, "basis", "show", "cc-pvdz", "Q").refused(t, `"Q"`)
	gridbse(t, "basis", "show", "cc-pvdz", "H", "K").refused(t, "no potassium")
}
