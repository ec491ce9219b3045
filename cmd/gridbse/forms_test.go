package main

import (
	"bytes"
	"compress/gzip"
	"math"
	"path/filepath"
	"strings"
	"testing"

	"gridbse/internal/testkit/must"
	"gridbse/pipeline"
)

const (
	waterFile = "../../examples/water.xyz"
	xyzDir    = "testdata/inputs/xyz/"
	basisDir  = "testdata/inputs/basis/"
)

func groundState(t *testing.T, args ...string) *pipeline.Result {
	t.Helper()
	return decodeResult(t, gridbse(t, append([]string{"hf", "--json", "-"}, args...)...).succeeded(t))
}

func checkSame(t *testing.T, got, want *pipeline.Result, warning string) {
	t.Helper()
	if math.Abs(got.HF.Energy-want.HF.Energy) > 1e-6 || got.Basis.Functions != want.Basis.Functions {
		t.Errorf("%.8f hartree in %d functions, want %.8f in %d", got.HF.Energy, got.Basis.Functions, want.HF.Energy, want.Basis.Functions)
	}
	if all := strings.Join(got.Warnings, "\n"); !strings.Contains(all, warning) || warning == "" && all != "" {
		t.Errorf("warnings %q, want %q", all, warning)
	}
}

// Every file of the folder is water, but for those listed here and in declaring.
func TestGeometryFilesAsUsersBringThem(t *testing.T) {
	refusals := map[string][]string{
		"two_frames.xyz":           {"two frames", "--frame", "batch"},
		"count_too_large.xyz":      {"4 atoms announced, 3 found"},
		"count_too_small.xyz":      {"2 atoms announced", "line 5"},
		"unknown_element.xyz":      {"line 3", `"Q"`},
		"not_a_number.xyz":         {"line 4"},
		"same_atom_twice.xyz":      {"atoms 3 and 4 coincide"},
		"empty.xyz":                {"empty"},
		"odd_electrons.xyz":        {"9 electrons", "--multiplicity", "--charge"},
		"protein_names.xyz":        {"line 4", "bonded like the hydrogen"},
		"element_not_in_basis.xyz": {"cc-pVDZ has no iodine"},
	}
	flags := map[string][]string{"two_frames.xyz": {"--frame", "1"}, "in_bohr.xyz": {"--units", "bohr"}}
	warnings := map[string]string{"periodic.xyz": "cell is ignored, and the molecule is computed in vacuum"}
	want := groundState(t, waterFile, "--basis", "sto-3g")
	paths, err := filepath.Glob(xyzDir + "*.xyz")
	if must.Succeed(t, err); len(paths) < 30 {
		t.Fatalf("only %d files", len(paths))
	}
	for _, path := range paths {
		name := filepath.Base(path)
		t.Run(name, func(t *testing.T) {
			if refusals[name] != nil {
				gridbse(t, "run", path).refused(t, refusals[name]...)
			}
			if name != "dioxygen.xyz" && declaring["xyz/"+name] == nil && (refusals[name] == nil || flags[name] != nil) {
				checkSame(t, groundState(t, append(flags[name], path, "--basis", "sto-3g")...), want, warnings[name])
			}
		})
	}
}

func TestBohrReadAsAngstromWarns(t *testing.T) {
	holdsAll(t, gridbse(t, "hf", xyzDir+"in_bohr.xyz", "--dry-run").stderr, "warning", "--units bohr")
}

func TestDioxygenIsNotPassedOffAsAClosedShell(t *testing.T) {
	for _, command := range []string{"hf", "run"} {
		if o := gridbse(t, command, xyzDir+"dioxygen.xyz", "--basis", "6-31g"); o.code != exitNumerical && !strings.Contains(o.stderr, "warning") {
			t.Errorf("%s: exit %d with %q", command, o.code, o.stderr)
		}
	}
}

func TestCompressedGeometryOnStandardInput(t *testing.T) {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, err := w.Write([]byte(readFile(t, xyzDir+"utf16.xyz")))
	must.Succeed(t, err)
	must.Succeed(t, w.Close())
	got := decodeResult(t, gridbseWithInput(t, packed.String(), "hf", "-", "--basis", "sto-3g", "--json", "-").succeeded(t))
	checkSame(t, got, groundState(t, waterFile, "--basis", "sto-3g"), "")
}

func TestMisspeltShellsAndTopicsAreRefused(t *testing.T) {
	gridbse(t, "completion", "bsh").refused(t, `unknown command "bsh"`)
	gridbse(t, "help", "rnu").refused(t, "the nearest is run")
	holdsAll(t, gridbse(t, "help", "run").succeeded(t), "--states")
	holdsAll(t, gridbse(t, "completion", "bash").succeeded(t), "__start_gridbse")
}
