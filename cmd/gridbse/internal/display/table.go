package display

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gridbse/internal/physics/units"
	"gridbse/pipeline"
)

// Wavelength writes a photon's wavelength in nanometres, or a dash for a root at or next to zero.
func Wavelength(ev float64) string {
	if nm := units.NanometreEV / ev; nm > 0 && nm < 1e5 {
		return fmt.Sprintf("%.1f", nm)
	}
	return "-"
}

// HasRotatoryStrengths is false where symmetry or spin makes them all zero.
func HasRotatoryStrengths(r *pipeline.Result) bool {
	return r.BSE != nil && slices.ContainsFunc(r.BSE.States, func(s pipeline.State) bool { return s.RotatoryStrength != 0 })
}

// Fixed writes a number with some decimals, and no minus sign on a zero.
func Fixed(x float64, decimals int) string {
	if math.Abs(x) < math.Pow10(-decimals)/2 {
		x = 0
	}
	return fmt.Sprintf("%.*f", decimals, x)
}

var shortKinds = map[pipeline.Kind]string{pipeline.Valence: "valence", pipeline.Rydberg: "Rydberg", pipeline.ChargeTransfer: "CT"}

// column is one of the table of states. It is as wide as its widest cell.
type column struct {
	head string
	left bool
	cell func(i int, s pipeline.State) string
}

func stateColumns(r *pipeline.Result) []column {
	columns := []column{
		{"state", false, func(i int, _ pipeline.State) string { return fmt.Sprint(i + 1) }},
		{"eV", false, func(_ int, s pipeline.State) string { return Fixed(s.EnergyEV, 3) }},
		{"nm", false, func(_ int, s pipeline.State) string { return Wavelength(s.EnergyEV) }},
		{"strength", false, func(_ int, s pipeline.State) string { return Fixed(s.OscillatorStrength, 4) }},
	}
	if HasRotatoryStrengths(r) {
		columns = append(columns, column{"R", false, func(_ int, s pipeline.State) string { return Fixed(s.RotatoryStrength*units.RotatoryCGS, 2) }})
	}
	if r.HF.Beta != nil {
		columns = append(columns, column{"⟨S²⟩", false, func(_ int, s pipeline.State) string { return SpinSquare(s) }})
	}
	return append(columns,
		column{"label", true, func(_ int, s pipeline.State) string { return orDash(s.Symmetry) }},
		column{"kind", true, func(_ int, s pipeline.State) string { return orDash(shortKinds[s.Kind]) }})
}

// SpinSquare writes a state's ⟨S²⟩.
func SpinSquare(s pipeline.State) string {
	if s.S2 == nil {
		return "-"
	}
	return Fixed(*s.S2, 2)
}

func orDash(text string) string {
	if text == "" {
		return "-"
	}
	return text
}

// table writes a line for each state. Transitions that do not fit go on in lines of their own.
func (p *page) table(r *pipeline.Result) {
	states := r.BSE.States
	lines := make([]string, 1+len(states))
	for _, c := range stateColumns(r) {
		cells := []string{c.head}
		for i, s := range states {
			cells = append(cells, c.cell(i, s))
		}
		width := widest(cells)
		if c.left {
			width = -width
		}
		for i, cell := range cells {
			lines[i] += fmt.Sprintf("  %*s", width, cell)
		}
	}
	transitions := [][]string{{"transitions"}}
	for _, s := range states {
		transitions = append(transitions, Transitions(r, s))
	}
	start := length(lines[0]) + 2
	indent := min(start, pageWidth-1-widest(slices.Concat(transitions...)))
	for i, line := range lines {
		if indent < start && i > 0 {
			p.line("%s", line)
			line = ""
		}
		for _, text := range fill(strings.Join(transitions[i], ", "), pageWidth-indent) {
			p.line("%-*s  %s", indent-2, line, text)
			line = ""
		}
	}
	if HasRotatoryStrengths(r) {
		p.line("  R is the rotatory strength in 10⁻⁴⁰ cgs, in the velocity form.")
	}
	if slices.ContainsFunc(states, func(s pipeline.State) bool { return s.Kind == pipeline.ChargeTransfer }) {
		p.line("  CT is charge transfer.")
	}
}
