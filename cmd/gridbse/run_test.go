package main

import (
	"encoding/json"
	"math"
	"os"
	"reflect"
	"runtime"
	"strings"
	"testing"

	"gridbse/internal/testkit/must"
	"gridbse/pipeline"
)

const hydrogenXYZ = "2\nhydrogen\nH 0 0 0\nH 0 0 0.74\n"

func TestTheJSONHasThePromisedFields(t *testing.T) {
	text := gridbse(t, "run", "hydrogen", "--model", "gw-bse", "--solver", "reduced", "--json", "-").succeeded(t)
	var document any
	must.Succeed(t, json.Unmarshal([]byte(text), &document))
	for path := range strings.FieldsSeq(`schema program.version geometry.atoms.element settings.model basis.name basis.functions
		grid.points grid.kernel_rank cholesky.rank cholesky.tolerance hf.energy hf.nuclear_repulsion hf.occupied hf.iterations
		hf.orbital_energies hf.dipole hf.history.residual gw.energies gw.weights gw.sharp gw.ionisation_energy gw.electron_affinity gw.gap
		bse.model bse.solver bse.tda bse.completeness bse.exciton_binding_energy bse.states.energy bse.states.energy_ev
		bse.states.oscillator_strength bse.states.residual bse.states.transitions.from bse.states.transitions.to
		bse.states.transitions.weight bse.reduced.ranks.v bse.reduced.ranks.w_bar bse.reduced.ranks.w_tilde bse.reduced.lambda
		bse.reduced.gamma warnings seconds.integrals seconds.hf seconds.gw seconds.bse seconds.total`) {
		at := document
		for key := range strings.SplitSeq(path, ".") {
			if list, ok := at.([]any); ok {
				at = list[0]
			}
			object, _ := at.(map[string]any)
			at = object[key]
		}
		if at == nil {
			t.Errorf("%s is missing", path)
		}
	}
}

func TestTheTextShowsWhatEachModelGives(t *testing.T) {
	for args, want := range map[string][]string{
		"run hydrogen":                     {"neither singlet nor triplet", "HOMO → LUMO", "no root is missing"},
		"run hydrogen --model gw-bse":      {"ionisation energy", "electron affinity", "gap", "binding energy", "singlets"},
		"run hydrogen --solver reduced":    {"ranks: V", "λ (hartree)", "not checked"},
		"run hydrogen --window 10:25":      {"10 to 25 eV"},
		"run hydrogen --window 1:2":        {"no state"},
		"run hydrogen --polarizability":    {"Polarisability"},
		"hf helium --basis sto-3g":         {"-2.807784 hartree"},
		"run alkane_c08 --tda --dry-run":   {"202 spherical functions", "33 occupied, 169 virtual", "Peak memory", "about"},
		"version":                          {"gridbse " + pipeline.Version()},
		"":                                 {"Examples:", "Exit codes"},
		"completion bash":                  {"__complete"},
		"__complete run water --model gw-": {"gw-bse"},
	} {
		holdsAll(t, gridbse(t, strings.Fields(args)...).succeeded(t), want...)
	}
}

func TestBadInputGetsOneLineAndExit2(t *testing.T) {
	t.Chdir(t.TempDir())
	for args, want := range map[string]string{
		"rnu water":                     "the nearest is run",
		"water":                         "gridbse run water",
		"run":                           "a geometry is missing",
		"run water neon":                "gridbse batch",
		"run watr.xyz":                  "no such file; check the path, or name a built-in molecule such as water",
		"run .":                         "is a folder",
		"run water --bases x":           "the nearest is --basis",
		"run water -x":                  "run --help",
		"run water --states":            "needs an argument",
		"run water --states 0":          "at least 1",
		"run water --model bse":         "choose from spin-free",
		"run water --tda=maybe":         "true or false",
		"run water --frozen all":        "or core",
		"run water --eps nan":           "above 0",
		"run water --window 9":          "such as 8:12",
		"run water --max-memory lots":   "such as 800MB",
		"run water --max-memory 1MB":    "the job needs",
		"run water --charge 1":          "--charge",
		"run water --spin triplet":      "neither singlet nor triplet",
		"run water --json no/such.json": "folder does not exist",
		"run water --checkpoint no/chk": "folder does not exist",
		"run water --checkpoint -":      "standard output",
		"run helium --basis sto-3g":     "no virtual orbital",
		"hf water --tda":                "a flag of gridbse run",
		"version 2":                     "version --help",
	} {
		gridbse(t, strings.Fields(args)...).refused(t, want)
	}
}

func TestAnUnstableReferenceExits3AndWritesTheEarlierStages(t *testing.T) {
	path := t.TempDir() + "/result.json"
	o := gridbseWithInput(t, "2\n\nH 0 0 0\nH 0 0 2.5\n", "run", "-", "--model=tdhf", "--spin=triplet", "--json", path)
	result := decodeResult(t, readFile(t, path))
	if o.code != exitNumerical || result.HF == nil || result.BSE != nil || !strings.Contains(result.Error, "unstable") {
		t.Errorf("exit %d, with %+v", o.code, result)
	}
	holdsAll(t, o.stderr, "--tda")
	holdsAll(t, o.stdout, "Hartree-Fock")
}

func TestAResultRerunsWithoutItsInputs(t *testing.T) {
	t.Chdir(t.TempDir())
	writeFile(t, "in.xyz", "2\n\nHe 0 0 0\nH 0 0 1.46\n")
	writeFile(t, "mine.nw", "BASIS \"ao basis\" CARTESIAN\nH S\n 3.0 0.3\n 0.5 0.8\nH D\n 1.0 1.0\nHe S\n 5.0 0.3\n 0.7 0.8\nEND\n")
	gridbse(t, strings.Fields(`run in.xyz --units bohr --charge 1 --basis mine.nw --uncontract --model hf-bse --tda --states 2 --frozen core
		--accuracy fast --cholesky-tol 3e-5 --solver reduced --eps 0.02 --m0 4 --wbar truncate --polarizability --json first.json`)...).succeeded(t)
	must.Succeed(t, os.Remove("in.xyz"))
	must.Succeed(t, os.Remove("mine.nw"))

	first := decodeResult(t, readFile(t, "first.json"))
	second := decodeResult(t, gridbse(t, "run", "first.json", "--json", "-").succeeded(t))
	if !reflect.DeepEqual(second.Settings, first.Settings) || second.Basis.Functions != 10 ||
		math.Abs(second.BSE.States[1].Energy-first.BSE.States[1].Energy) > 1e-12 {
		t.Errorf("the rerun gives\n%+v %+v, not\n%+v %+v", second.Settings, second.BSE, first.Settings, first.BSE)
	}
	changed := decodeResult(t, gridbse(t, "run", "first.json", "--json", "-", "--basis", "sto-3g", "--spherical", "--model", "spin-free").succeeded(t))
	if changed.Basis.Functions != 6 || changed.BSE.Model != "spin-free" || !changed.BSE.TDA {
		t.Errorf("flags do not win over the file: %+v", changed.Settings)
	}
	writeFile(t, "newer.json", strings.Replace(readFile(t, "first.json"), `"schema": 1`, `"schema": 2`, 1))
	gridbse(t, "run", "newer.json").refused(t, "update gridbse")
	writeFile(t, "empty.json", `{"schema": 1, "program": {"name": "gridbse"}, "geometry": {"atoms": []}}`)
	gridbse(t, "run", "empty.json", "--cube", "1").refused(t, "empty.json", "no atoms")
}

func TestFlagsDisplaceTheRecordedSettingsThatTheyContradict(t *testing.T) {
	t.Chdir(t.TempDir())
	gridbse(t, strings.Fields("run hydrogen --model gw-bse --spin triplet --screening qp --window 5:30 --json hydrogen")...).succeeded(t)
	if o := planned(t, "run"); o.Spin != "triplet" || o.Screening != "qp" || *o.Window != (pipeline.Window{LowEV: 5, HighEV: 30}) {
		t.Errorf("unchanged: %+v", o)
	}
	if o := planned(t, "run", "--model", "spin-free", "--states", "2"); o.Spin != "" || o.Screening != "hf" || o.Window != nil {
		t.Errorf("changed: %+v", o)
	}
}

func TestAJobForHartreeFockHasNoStatesToWrite(t *testing.T) {
	const job = `{"schema_name": "qcschema_input", "schema_version": 1, "driver": "energy", "model": {"method": "hf", "basis": "6-31g"},
		"molecule": {"symbols": ["He"], "geometry": [0, 0, 0]}}`
	gridbseWithInput(t, job, "run", "-", "--spectrum", t.TempDir()+"/curve.csv").refused(t, "add --model")
}

func TestAFileWinsOverABuiltInMolecule(t *testing.T) {
	t.Chdir(t.TempDir())
	writeFile(t, "neon", hydrogenXYZ)
	must.Succeed(t, os.Mkdir("helium", 0o700))
	holdsAll(t, gridbse(t, "hf", "neon").succeeded(t), "H2, from neon")
	holdsAll(t, gridbse(t, "hf", "helium").succeeded(t), "He, from built-in helium")
}

func TestASecondRunSaysWhatItReuses(t *testing.T) {
	path := t.TempDir() + "/run.chk"
	gridbse(t, "hf", "hydrogen", "--checkpoint", path).succeeded(t)
	o := gridbse(t, "run", "hydrogen", "--checkpoint", path)
	holdsAll(t, o.succeeded(t), "integrals reused, Hartree-Fock reused")
	holdsAll(t, o.stderr, "reused the integrals stage")
	if quiet := gridbse(t, "run", "hydrogen", "--checkpoint", path, "--quiet"); quiet.stderr != "" {
		t.Errorf("--quiet prints %q", quiet.stderr)
	}
}

func TestAnOutputNeverOverwritesAnInputOrAnotherOutput(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("symbolic links need a privilege")
	}
	t.Chdir(t.TempDir())
	inputs := map[string]string{"in.xyz": hydrogenXYZ, "run.yaml": "states: 2\n", "h.nw": "BASIS \"ao basis\"\nH S\n 1.0 1.0\nEND\n", "notes": "mine\n"}
	for name, content := range inputs {
		writeFile(t, name, content)
	}
	must.Succeed(t, os.Symlink("in.xyz", "soft"))
	must.Succeed(t, os.Link("in.xyz", "hard"))
	must.Succeed(t, os.Symlink("out", "dangling"))
	for flags, want := range map[string]string{
		"--json ./in.xyz":                  "would overwrite the input in.xyz",
		"--json soft":                      "would overwrite",
		"--json hard":                      "would overwrite",
		"--json run.yaml":                  "would overwrite",
		"--json h.nw":                      "would overwrite",
		"--checkpoint soft":                "would overwrite",
		"--checkpoint notes":               "not a gridbse checkpoint",
		"--json out --checkpoint dangling": "are one file",
	} {
		gridbse(t, strings.Fields("run in.xyz --config run.yaml --basis h.nw "+flags)...).refused(t, want)
	}
	gridbse(t, "run", "in.xyz", "--dry-run", "--json", "notes", "--checkpoint", "run.chk").succeeded(t)
	for name, content := range inputs {
		if got := readFile(t, name); got != content {
			t.Errorf("%s became %q", name, got)
		}
	}
	if entries, _ := os.ReadDir("."); len(entries) != len(inputs)+3 {
		t.Errorf("the folder holds %v", entries)
	}
}
