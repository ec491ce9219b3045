package pipeline_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"testing"

	"gridbse/internal/testkit/must"
	"gridbse/pipeline"
)

// The files in testdata come from one run of the first release of both formats.
// They stand for the files that users keep, so they are never made again.

func version1Result(t *testing.T) *pipeline.Result {
	t.Helper()
	var result pipeline.Result
	must.Succeed(t, json.Unmarshal(readFile(t, "testdata/version1.json"), &result))
	return &result
}

// keeps fails the test unless got has every field of want with its value. It may have more.
func keeps(t *testing.T, path string, got, want any) {
	t.Helper()
	switch want := want.(type) {
	case map[string]any:
		object, _ := got.(map[string]any)
		for key := range want {
			keeps(t, path+"."+key, object[key], want[key])
		}
	case []any:
		list, _ := got.([]any)
		if len(list) != len(want) {
			t.Fatalf("%s has %d items, want %d", path, len(list), len(want))
		}
		for i := range want {
			keeps(t, fmt.Sprint(path, ".", i), list[i], want[i])
		}
	default:
		if !reflect.DeepEqual(got, want) {
			t.Errorf("%s is %v, want %v", path, got, want)
		}
	}
}

func documents(t *testing.T, result *pipeline.Result) (got, want map[string]any) {
	t.Helper()
	var text bytes.Buffer
	must.Succeed(t, result.WriteJSON(&text))
	must.Succeed(t, json.Unmarshal(text.Bytes(), &got))
	must.Succeed(t, json.Unmarshal(readFile(t, "testdata/version1.json"), &want))
	return got, want
}

func TestAVersion1ResultOpensWholeAndReruns(t *testing.T) {
	old := version1Result(t)
	got, want := documents(t, old)
	keeps(t, "result", got, want)

	mol, err := old.Geometry.Molecule()
	must.Succeed(t, err)
	bound := contract(old.Settings.Accuracy)
	agree(t, mustRun(t, mol, old.Settings), old, 5*bound.hfPerAtom, bound.gwRoot, bound.strength)
}

func TestAVersion1CheckpointOpensWhole(t *testing.T) {
	old := version1Result(t)
	mol, err := old.Geometry.Molecule()
	must.Succeed(t, err)
	options := old.Settings
	options.Checkpoint = filepath.Join(t.TempDir(), "run.chk")
	must.Succeed(t, os.WriteFile(options.Checkpoint, readFile(t, "testdata/version1.chk"), 0o600))

	result := mustRun(t, mol, options)
	if len(result.Reused) != 4 {
		t.Fatalf("reused only %v: %q", result.Reused, result.Warnings)
	}
	got, want := documents(t, result)
	for _, stage := range []string{"grid", "cholesky", "hf", "gw", "bse"} {
		keeps(t, stage, got[stage], want[stage])
	}
	// The polarisability is computed anew, from the saved vectors, dipole integrals and orbitals.
	if zz := result.Polarizability[2][2]; math.Abs(zz-old.Polarizability[2][2]) > 1e-4 {
		t.Errorf("polarisability %g, want %g", zz, old.Polarizability[2][2])
	}
	if natural, err := result.NaturalOrbitals(0); err != nil || math.Abs(natural.Weights[0]-1) > 1e-12 {
		t.Errorf("the amplitudes give the weights %v: %v", natural.Weights, err)
	}
}

func readFile(t *testing.T, path string) []byte {
	t.Helper()
	return must.Get(os.ReadFile(path))(t)
}
