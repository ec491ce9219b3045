package report

import (
	"html/template"
	"regexp"
	"strings"

	"gridbse/bse"
	"gridbse/pipeline"
)

var signs = strings.NewReplacer(
	"Sigma", "Σ", "Pi", "Π", "Delta", "Δ", "Phi", "Φ", "Gamma", "Γ",
	"sigma", "σ", "pi", "π", "delta", "δ", "phi", "φ", "gamma", "γ",
	"inf", "∞", "_", "", "''", "″", "'", "′", "+", "⁺", "-", "⁻",
)

// typeset writes a label with the signs that ASCII spells out.
func typeset(label string) string { return signs.Replace(label) }

var subscript = regexp.MustCompile(`^(.)([0-9a-z∞]+)`)

// symbol writes the label of a state or of a point group as it is printed.
func symbol(label string) template.HTML {
	return template.HTML(subscript.ReplaceAllString(template.HTMLEscapeString(typeset(label)), "$1<sub>$2</sub>"))
}

// term is the symbol of a state, after its multiplicity if that is definite.
func term(b *pipeline.BSE, s pipeline.State) template.HTML {
	if s.Symmetry == "" {
		return "–"
	}
	return map[bse.Spin]template.HTML{bse.Singlet: "¹", bse.Triplet: "³"}[b.Spin] + symbol(s.Symmetry)
}

func kindName(k pipeline.Kind) string {
	return map[pipeline.Kind]string{pipeline.Valence: "valence", pipeline.Rydberg: "Rydberg", pipeline.ChargeTransfer: "charge transfer"}[k]
}
