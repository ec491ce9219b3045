package display

import (
	"fmt"
	"strings"

	"gridbse/bse"
	"gridbse/internal/physics/units"
	"gridbse/pipeline"
)

// A state's line shows its first transition, and up to shownTransitions of those above shownWeight.
const (
	shownTransitions = 3
	shownWeight      = 0.1
)

// SpinFreeNote stands under every heading of spin-free states.
const SpinFreeNote = "neither singlet nor triplet: to compare with experiment use --model gw-bse"

func (p *page) states(r *pipeline.Result) {
	b := r.BSE
	p.line("")
	p.row("Excitations", "%s", Model(r.Settings))
	if b.Model == bse.SpinFree {
		p.row("", SpinFreeNote)
	}
	p.line("")
	if len(b.States) == 0 {
		p.line("  no state")
	} else {
		p.line("  state        eV       nm  strength  leading transitions")
	}
	for i, s := range b.States {
		p.line("  %5d  %8.3f  %7.1f  %8.4f  %s", i+1, s.EnergyEV, units.NanometreEV/s.EnergyEV, s.OscillatorStrength,
			Transitions(s, r.HF.Occupied))
	}
	p.line("")
	p.row("Completeness", "%s", Completeness(b.Completeness))
	if b.ExcitonBindingEnergy != nil {
		p.row("Exciton", "binding energy of the lowest state %.3f eV", *b.ExcitonBindingEnergy*units.EVPerHartree)
	}
	if b.Reduced != nil {
		p.reduced(b)
	}
}

// Completeness says what kind of check a result has had.
func Completeness(c bse.Completeness) string {
	switch c {
	case bse.Diagonalised:
		return "no root is missing: all were computed"
	case bse.Counted:
		return "no root is missing: they were counted by the inertia of a factorisation"
	case bse.Searched:
		return "a search from random vectors found no missing root"
	case bse.Unchecked:
		return "not checked"
	}
	return string(c)
}

func (p *page) reduced(b *pipeline.BSE) {
	r := b.Reduced
	wBar := "whole"
	if r.Ranks.WBar > 0 {
		wBar = fmt.Sprint(r.Ranks.WBar)
	} else if r.Block > 0 {
		wBar += " on " + count(r.Block, "pair")
	}
	p.row("Reduced basis", "%s; ranks: V %d, W-bar %s, W-tilde %d", count(len(r.Gamma), "vector"), r.Ranks.V, wBar, r.Ranks.WTilde)
	p.line("")
	p.line("  state  λ (hartree)  γ (hartree)")
	for i := range min(len(b.States), len(r.Lambda), len(r.Gamma)) {
		p.line("  %5d  %11.6f  %11.6f", i+1, r.Lambda[i], r.Gamma[i])
	}
}

func (p *page) response(r *pipeline.Result) {
	if a := r.Polarizability; a != nil {
		p.line("")
		p.line("Polarisability, static: mean %.3f bohr³; xx %.3f, yy %.3f, zz %.3f", (a[0][0]+a[1][1]+a[2][2])/3, a[0][0], a[1][1], a[2][2])
	}
	if s := r.Spectrum; s != nil {
		const ev = units.EVPerHartree
		p.line("")
		p.row("Spectrum", "%.2f to %.2f eV, %s lines of width %.3g eV, in %s", s.Energies[0]*ev, s.Energies[len(s.Energies)-1]*ev,
			s.Shape, s.Width*ev, count(s.Steps, "Lanczos step"))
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
	if o.Screening == bse.ScreeningQP {
		parts = append(parts, "quasiparticle screening")
	}
	if o.Window != nil {
		parts = append(parts, fmt.Sprintf("%g to %g eV", o.Window.LowEV, o.Window.HighEV))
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
