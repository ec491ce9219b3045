package display

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"gridbse/internal/physics/units"
	"gridbse/pipeline"
)

// Result returns the stages that finished, as the command prints them.
func Result(r *pipeline.Result) string {
	var p page
	p.molecule(r.Geometry)
	p.basis(r.Basis, r.Settings)
	if r.Grid != nil && r.Cholesky != nil {
		p.integrals(*r.Grid, *r.Cholesky, "")
	}
	if r.HF != nil {
		p.groundState(r.HF)
	}
	if r.GW != nil {
		p.quasiparticles(r)
	}
	if r.BSE != nil {
		p.states(r)
	}
	p.response(r)
	p.line("")
	p.times(r)
	return p.String()
}

// Formula returns a molecule's formula in Hill's order: C, H, then by the alphabet.
func Formula(g pipeline.Geometry) string {
	counts := map[string]int{}
	for _, a := range g.Atoms {
		counts[a.Element]++
	}
	order := slices.Sorted(maps.Keys(counts))
	if counts["C"] > 0 {
		order = append([]string{"C", "H"}, order...)
	}
	var formula strings.Builder
	for _, element := range order {
		if counts[element] > 0 {
			formula.WriteString(element)
		}
		if counts[element] > 1 {
			fmt.Fprint(&formula, counts[element])
		}
		delete(counts, element)
	}
	return formula.String()
}

func (p *page) molecule(g pipeline.Geometry) {
	text := Formula(g)
	if g.Charge != 0 {
		text += fmt.Sprintf(", charge %+d", g.Charge)
	}
	if g.Source != "" {
		text += ", from " + g.Source
	}
	p.row("Molecule", "%s", text)
}

func (p *page) basis(b pipeline.Basis, o pipeline.Options) {
	name, kind := b.Name, "spherical"
	if b.Cartesian {
		kind = "Cartesian"
	}
	if o.Uncontract {
		name += ", uncontracted"
	}
	p.row("Basis", "%s, %s", name, count(b.Functions, kind+" function"))
}

func (p *page) integrals(g pipeline.Grid, c pipeline.Cholesky, hedge string) {
	p.row("Grid", "%d × %d × %d points, kernel of rank %d", g.Points[0], g.Points[1], g.Points[2], g.KernelRank)
	p.row("Cholesky", "%s%s, tolerance %g", hedge, count(c.Rank, "vector"), c.Tolerance)
}

func (p *page) groundState(hf *pipeline.HF) {
	p.line("")
	p.row("Hartree-Fock", "%.6f hartree, in %s", hf.Energy, count(hf.Iterations, "iteration"))
	text := fmt.Sprintf("HOMO %.3f eV", hf.OrbitalEnergies[hf.Occupied-1]*units.EVPerHartree)
	if len(hf.OrbitalEnergies) > hf.Occupied {
		text += fmt.Sprintf(", LUMO %.3f eV", hf.OrbitalEnergies[hf.Occupied]*units.EVPerHartree)
	}
	p.row("", "%s, dipole %.3f D", text, floats.Norm(hf.Dipole[:], 2)*units.DebyePerAU)
}

// frontier is the number of orbitals shown on each side of the gap.
const frontier = 3

func (p *page) quasiparticles(r *pipeline.Result) {
	gw, frozen, occupied := r.GW, r.Settings.Frozen, r.HF.Occupied
	p.line("")
	p.row("G0W0", "ionisation energy %.3f eV, electron affinity %.3f eV, gap %.3f eV",
		gw.IonisationEnergy*units.EVPerHartree, gw.ElectronAffinity*units.EVPerHartree, gw.Gap*units.EVPerHartree)
	p.line("")
	p.line("  orbital    HF (eV)  G0W0 (eV)  weight")
	for i := max(frozen, occupied-frontier); i < min(occupied+frontier, len(r.HF.OrbitalEnergies)); i++ {
		mark := ""
		if !gw.Sharp[i-frozen] {
			mark = "no clear root"
		}
		p.line("  %-8s %9.3f  %9.3f  %6.3f  %s", Orbital(i+1, occupied),
			r.HF.OrbitalEnergies[i]*units.EVPerHartree, gw.Energies[i-frozen]*units.EVPerHartree, gw.Weights[i-frozen], mark)
	}
	unclear := 0
	for _, sharp := range gw.Sharp {
		if !sharp {
			unclear++
		}
	}
	if unclear > 0 {
		p.line("  No clear root for %d of %s; --json marks each, with its weight.", unclear, count(len(gw.Sharp), "orbital"))
	}
}

func (p *page) times(r *pipeline.Result) {
	s := r.Seconds
	var parts []string
	for _, part := range []struct {
		stage   pipeline.Stage
		seconds float64
	}{
		{pipeline.StageIntegrals, s.Integrals}, {pipeline.StageHF, s.HF}, {pipeline.StageGW, s.GW},
		{pipeline.StageBSE, s.BSE}, {pipeline.StageSpectrum, s.Spectrum}, {"checkpoint", s.Checkpoint},
	} {
		if slices.Contains(r.Reused, part.stage) {
			parts = append(parts, stageName(part.stage)+" reused")
		} else if part.seconds > 0 {
			parts = append(parts, stageName(part.stage)+" "+Duration(part.seconds))
		}
	}
	p.row("Time", "%s on %s", Duration(s.Total), count(r.Program.Threads, "thread"))
	for line := range slices.Chunk(parts, 3) {
		p.row("", "%s", strings.Join(line, ", "))
	}
}

func stageName(s pipeline.Stage) string {
	switch s {
	case pipeline.StageHF:
		return "Hartree-Fock"
	case pipeline.StageGW:
		return "G0W0"
	case pipeline.StageBSE:
		return "BSE"
	}
	return string(s)
}
