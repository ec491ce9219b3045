package display

import (
	"fmt"
	"strings"

	"gridbse/internal/units"
	"gridbse/pipeline"
)

// A state's line shows its first transition, and up to shownTransitions of those above shownWeight.
const (
	shownTransitions = 3
	shownWeight      = 0.1
)

func (p *page) states(r *pipeline.Result) {
	b := r.BSE
	p.line("")
	p.row("Excitations", "%s", Model(r.Settings))
	if b.Model == pipeline.SpinFree {
		p.row("", "neither singlet nor triplet: to compare with experiment use --model gw-bse")
	}
	p.line("")
	if len(b.States) > 0 {
		p.line("  state        eV       nm  strength  leading transitions")
	}
	for i, s := range b.States {
		p.line("  %5d  %8.3f  %7.1f  %8.4f  %s", i+1, s.EnergyEV, units.NanometreEV/s.EnergyEV, s.OscillatorStrength,
			Transitions(s, r.HF.Occupied))
	}
	p.line("")
	p.row("Completeness", "%s", b.Completeness)
	if b.ExcitonBindingEnergy != nil {
		p.row("Exciton", "binding energy of the lowest state %.3f eV", *b.ExcitonBindingEnergy*units.EVPerHartree)
	}
}

// Model describes the model and the solver, as in "gw-bse singlets, TDA, refined solver".
func Model(o pipeline.Options) string {
	parts := []string{string(o.Model) + " model"}
	if o.Spin != "" {
		parts[0] = fmt.Sprintf("%s %ss", o.Model, o.Spin)
	}
	if o.TDA {
		parts = append(parts, "TDA")
	}
	if o.Screening == pipeline.ScreeningQP {
		parts = append(parts, "quasiparticle screening")
	}
	if o.Frozen > 0 {
		parts = append(parts, count(o.Frozen, "frozen orbital"))
	}
	return strings.Join(append(parts, string(o.Solver)+" solver"), ", ")
}

// Transitions lists a state's leading transitions, as in "HOMO → LUMO 97%".
func Transitions(s pipeline.State, occupied int) string {
	var parts []string
	for i, t := range s.Transitions {
		if i == 0 || i < shownTransitions && t.Weight >= shownWeight {
			parts = append(parts, fmt.Sprintf("%s → %s %.0f%%", Orbital(t.From, occupied), Orbital(t.To, occupied), 100*t.Weight))
		}
	}
	return strings.Join(parts, ", ")
}
