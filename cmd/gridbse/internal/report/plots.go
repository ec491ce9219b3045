package report

import (
	"fmt"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"gridbse/cmd/gridbse/internal/display"
	"gridbse/gto"
	"gridbse/internal/physics/units"
	"gridbse/internal/solver/absorption"
	"gridbse/pipeline"
)

// plots is what the page's scripts draw. Energies are in eV.
type plots struct {
	XYZ      string    `json:"xyz"`
	States   []state   `json:"states"`
	Orbitals []orbital `json:"orbitals"`
	// Curve holds pairs of an energy and a cross-section in square ångström.
	Curve        [][2]float64 `json:"curve"`
	CurveNote    string       `json:"-"`
	Histories    []history    `json:"histories"`
	EVNanometres float64      `json:"evNanometres"`
}

type state struct {
	Number      int                   `json:"number"`
	EV          float64               `json:"ev"`
	Nanometres  float64               `json:"nm"`
	Strength    float64               `json:"strength"`
	Residual    float64               `json:"residual"`
	Transitions []pipeline.Transition `json:"transitions"`
}

type orbital struct {
	Number   int     `json:"number"`
	Label    string  `json:"label"`
	EV       float64 `json:"ev"`
	Occupied bool    `json:"occupied"`
}

type history struct {
	Title string          `json:"-"`
	Steps []pipeline.Step `json:"steps"`
}

func newPlots(r *pipeline.Result) plots {
	p := plots{XYZ: facingViewer(r.Geometry), EVNanometres: units.NanometreEV}
	if r.HF != nil {
		p.Orbitals = orbitals(r)
		p.addHistory("Hartree-Fock: orbital gradient", r.HF.History)
	}
	if r.BSE != nil {
		for i, s := range r.BSE.States {
			p.States = append(p.States, state{i + 1, s.EnergyEV, units.NanometreEV / s.EnergyEV, s.OscillatorStrength, s.Residual, s.Transitions})
		}
		p.addHistory("BSE: largest residual of a root", r.BSE.History)
	}
	if s := r.Spectrum; s != nil {
		p.CurveNote = fmt.Sprintf("The curve takes in all states, as lines %.3g eV wide at half height (%s).", s.Width*units.EVPerHartree, s.Shape)
		for i, energy := range s.Energies {
			p.addPoint(energy, s.CrossSections[i])
		}
	} else if r.BSE != nil {
		p.broaden(r.BSE.States)
	}
	return p
}

func (p *plots) addHistory(title string, steps []pipeline.Step) {
	if len(steps) > 0 {
		p.Histories = append(p.Histories, history{title, steps})
	}
}

// orbitals gives the quasiparticle energy of each orbital that has one.
func orbitals(r *pipeline.Result) []orbital {
	var list []orbital
	for i, energy := range r.HF.OrbitalEnergies {
		label := display.Orbital(i+1, r.HF.Occupied)
		if k := i - r.Settings.Frozen; r.GW != nil && k >= 0 {
			if energy = r.GW.Energies[k]; !r.GW.Sharp[k] {
				label += " ?"
			}
		}
		list = append(list, orbital{i + 1, label, energy * units.EVPerHartree, i < r.HF.Occupied})
	}
	return list
}

// The curve through the states: its lines' width in eV, its points, and the strength below which all is dark.
const (
	lineWidth   = 0.3
	curvePoints = 600
	dark        = 1e-6
)

func (p *plots) broaden(states []pipeline.State) {
	var lines []absorption.Line
	var total float64
	for _, s := range states {
		lines, total = append(lines, absorption.Line{Energy: s.Energy, Strength: s.OscillatorStrength}), total+s.OscillatorStrength
	}
	if total < dark {
		p.CurveNote = "None of these states absorbs light."
		return
	}
	p.CurveNote = fmt.Sprintf("The curve gives these states alone, as Gaussians %g eV wide at half height.", lineWidth)
	profile := absorption.Profile{Width: lineWidth / units.EVPerHartree}
	low, high := lines[0].Energy-2*profile.Width, lines[len(lines)-1].Energy+2*profile.Width
	energies := floats.Span(make([]float64, curvePoints), max(low, 0), high)
	for i, density := range profile.Broaden(lines, energies) {
		p.addPoint(energies[i], density*absorption.CrossSection)
	}
}

// addPoint takes a point of the curve in atomic units.
func (p *plots) addPoint(energy, crossSection float64) {
	p.Curve = append(p.Curve, [2]float64{energy * units.EVPerHartree, crossSection * gto.AngstromPerBohr * gto.AngstromPerBohr})
}

// facingViewer returns the molecule in XYZ form, centred and turned, never mirrored,
// so that it is longest from left to right and thinnest in depth.
func facingViewer(g pipeline.Geometry) string {
	n := len(g.Atoms)
	var centre [3]float64
	for _, a := range g.Atoms {
		floats.AddScaled(centre[:], 1/float64(n), a.Position[:])
	}
	positions := mat.NewDense(n, 3, nil)
	for i, a := range g.Atoms {
		floats.SubTo(positions.RawRowView(i), a.Position[:], centre[:])
	}
	var svd mat.SVD
	if svd.Factorize(positions, mat.SVDFullV) {
		var axes mat.Dense
		svd.VTo(&axes)
		axes.Scale(mat.Det(&axes), &axes)
		positions.Mul(positions, &axes)
	}
	var xyz strings.Builder
	fmt.Fprintf(&xyz, "%d\n\n", n)
	for i, a := range g.Atoms {
		p := positions.RawRowView(i)
		floats.Scale(gto.AngstromPerBohr, p)
		fmt.Fprintf(&xyz, "%s %.4f %.4f %.4f\n", a.Element, p[0], p[1], p[2])
	}
	return xyz.String()
}
