package main

import (
	"strings"
	"testing"

	"gridbse/internal/testkit/needs"
)

const (
	writeAtomicInput = `
import qcelemental as q
molecule = q.models.Molecule.from_data("-1 1\nO 0 0 0\nH 0 0 0.964")
print(q.models.AtomicInput(id="7", molecule=molecule, driver="properties", model=dict(method="tdhf", basis="sto-3g"),
                           keywords=dict(states=2, tda=True, cholesky_tol=1e-7), extras=dict(tag="mine")).json())
`
	checkAtomicResults = `
import qcelemental as q
asked, got = q.models.AtomicInput.parse_file("in.json"), q.models.AtomicResult.parse_file("out.json")
for field in "id", "molecule", "driver", "model", "keywords":
    assert getattr(got, field) == getattr(asked, field), field
assert got.success and got.extras["tag"] == "mine" and got.properties.calcinfo_nalpha == 5
assert got.return_result["excitation_energies"] == [s["energy"] for s in got.extras["gridbse"]["bse"]["states"]]
assert abs(got.properties.nuclear_repulsion_energy - asked.molecule.nuclear_repulsion_energy()) < 1e-9

got = q.models.AtomicResult.parse_file("water.json")
assert got.model.method == "hf" and got.return_result == got.properties.scf_total_energy < -74
assert abs(got.properties.nuclear_repulsion_energy - got.molecule.nuclear_repulsion_energy()) < 1e-6

failed = q.models.FailedOperation.parse_file("failed.json")
assert not failed.success and "--tda" in failed.error.error_message
`
)

func TestQCSchemaInQCElemental(t *testing.T) {
	python := needs.Python(t, "qcelemental")
	t.Chdir(t.TempDir())
	writeFile(t, "in.json", outside(t, python, "-c", writeAtomicInput))
	gridbse(t, "run", "in.json", "--qcschema", "out.json").succeeded(t)
	gridbse(t, "hf", "water", "--basis", "sto-3g", "--qcschema", "water.json").succeeded(t)
	const stretched = "H 0 0 0\nH 0 0 2.5\n"
	if o := gridbseWithInput(t, stretched, strings.Fields("run - --basis sto-3g --model tdhf --spin triplet --qcschema failed.json")...); o.code != exitNumerical {
		t.Fatalf("an unstable reference gives %+v", o)
	}
	outside(t, python, "-c", checkAtomicResults)

	// A result is also an input, and holds all that decides the numbers.
	again := decodeResult(t, gridbse(t, "run", "out.json", "--json", "-").succeeded(t))
	if s := again.Settings; !s.TDA || s.Model != "tdhf" || s.CholeskyTolerance != 1e-7 || again.Geometry.Charge != -1 {
		t.Errorf("the rerun has %+v", s)
	}
}
