package display

import (
	"strings"
	"testing"

	"gridbse/bse"
	"gridbse/gw"
	"gridbse/hf"
	"gridbse/pipeline"
)

// crowded is a made-up result with every column and row that the terminal can show.
func crowded() *pipeline.Result {
	energies := []float64{-20, -1, -0.5, 0.1, 0.2}
	active := pipeline.BetaQuasiparticles{Energies: energies[1:], Weights: []float64{1, 1, 1, 1}, Sharp: []bool{true, true, true, false}}
	state := pipeline.State{
		EnergyEV: 531.25, S2: new(2.75),
		Transitions: []pipeline.Transition{{From: 1, To: 140, Weight: 0.5, Spin: "alpha"}, {From: 2, To: 3, Weight: 0.4, Spin: "beta"}},
		Character:   pipeline.Character{Symmetry: "B1", Kind: pipeline.ChargeTransfer, RotatoryStrength: -1},
	}
	return &pipeline.Result{
		Geometry: pipeline.Geometry{Multiplicity: 2, Atoms: []pipeline.Atom{{Element: "I"}, {Element: "O", Ghost: true}}},
		Settings: pipeline.Options{Model: bse.GWBSE, GW: gw.QSGW, Start: "pbeh:0.4", Correlation: bse.LDACorrelation, TDA: true, Frozen: 1, Solver: bse.Refined},
		Basis:    pipeline.Basis{Name: "def2-SVP", CorePotentials: []pipeline.CorePotential{{Element: "I", Electrons: 28}}},
		HF:       &pipeline.HF{Occupied: 3, OrbitalEnergies: energies, S2: new(0.76), Beta: &pipeline.BetaOrbitals{Occupied: 2, OrbitalEnergies: energies}},
		GW:       &pipeline.GW{Energies: active.Energies, Weights: active.Weights, Sharp: active.Sharp, Beta: &active},
		BSE:      &pipeline.BSE{Completeness: bse.Counted, States: []pipeline.State{{Transitions: state.Transitions[1:]}, state}},
		Symmetry: pipeline.Symmetry{
			PointGroup: "D2", Chiral: true, GroundState: "B3", Axes: &[3][3]float64{{-0.6, 0.8, 0}, {0.8, 0.6, 0}, {0, -1e-9, -1}},
			FrontierOrbitals: []pipeline.OrbitalLabel{{Orbital: 2, Spin: "beta", Symmetry: "b2"}},
			SymmetryNotes:    []string{strings.Repeat("a long note ", 12)},
		},
	}
}

func TestTheMostCrowdedResultFitsAndSaysAll(t *testing.T) {
	r := crowded()
	r.HF.Stability, r.Basis.Name = hf.Screened, "aug-cc-pVDZ,I=def2-SVPD,O=aug-cc-pVTZ,H=aug-cc-pVQZ"
	text := Result(r)
	for line := range strings.Lines(text) {
		if length(line) > pageWidth+1 {
			t.Errorf("too wide: %s", line)
		}
	}
	words := strings.Join(strings.Fields(text), " ")
	for _, want := range []string{
		"Molecule I, multiplicity 2 and ghost atoms O", "core potentials on I (28 electrons); spin-orbit coupling is left out",
		"PBEh(0.4) 0.000000 hartree", "unrestricted; ⟨S²⟩ is 0.7600, and 0.75", "β HOMO -27.211 eV", "KS (eV) qsGW (eV)", "2 of 8 orbitals",
		"Stability a minimum among the valence orbitals; the others were not checked",
		"D2, chiral, ground state B3; axes x = (-0.60 0.80 0), y = (0.80 0.60 0), z = (0 0 -1)", "β HOMO b2",
		"qsGW on PBEh(0.4), LDA correlation kernel", "1 0.000 - 0.0000",
		"2 531.250 2.3 0.0000 -471.44 2.75 B1 CT α HOMO-2 → LUMO+136 50%, β HOMO → LUMO 40%",
	} {
		if !strings.Contains(words, want) {
			t.Errorf("lacks %q:\n%s", want, text)
		}
	}
}
