package validate

import (
	"fmt"
	"slices"
	"strings"

	"gridbse/bse"
	"gridbse/cmd/gridbse/internal/figure"
)

// A Figure is one of the paper's, with the name of its file.
type Figure struct {
	figure.Figure
	File string
}

// FigureFiles returns the names of the files of a molecule's figures.
func FigureFiles(molecule string) []string {
	return []string{molecule + "-singular-values.svg", molecule + "-truncated.svg", molecule + "-kept.svg"}
}

func (m *measurement) figures() []Figure {
	name := strings.ReplaceAll(m.Molecule, "_", " ")
	decay := func(title string, series ...figure.Series) figure.Panel {
		for i, s := range series {
			// The Cholesky tolerance, not the matrix, sets the values further down.
			if end := slices.IndexFunc(s.Values, func(value float64) bool { return value < 1e-5 }); end >= 0 {
				series[i].Values = s.Values[:end]
			}
		}
		return figure.Panel{Title: name + ": " + title, X: "Number", Y: "Singular value (hartree)", Series: series, Logarithmic: true}
	}
	exact := figure.Series{Name: "ω, exact", Values: m.Omega[:defaultM0]}
	roots := func(title string, series ...figure.Series) figure.Panel {
		return figure.Panel{Title: name + ": " + title, X: "State", Y: "Energy (hartree)", Series: append([]figure.Series{exact}, series...)}
	}
	truncation := func(eps float64, wBar bse.WBar, note string) figure.Panel {
		trial := m.study.Trials[slices.Index(m.truncations, bse.Truncation{Eps: eps, M0: defaultM0, WBar: wBar})]
		return roots(fmt.Sprintf("ε = %g%s", eps, note),
			figure.Series{Name: "γ, reduced basis", Values: trial.Gamma}, figure.Series{Name: "λ, truncated", Values: trial.Lambda})
	}
	files := FigureFiles(m.Molecule)
	return []Figure{
		{figure.Panels(
			decay("integrals", figure.Series{Name: "V", Values: m.study.V}, figure.Series{Name: "all integrals", Values: m.integrals}),
			decay("interactions", figure.Series{Name: "W-bar", Values: m.study.WBar}, figure.Series{Name: "W-tilde", Values: m.study.WTilde}),
		), files[0]},
		{figure.Panels(truncation(0.2, bse.WBarTruncate, ""), truncation(0.1, bse.WBarTruncate, ""), truncation(0.01, bse.WBarTruncate, "")), files[1]},
		{figure.Panels(
			truncation(0.6, bse.WBarKeep, ", W-bar kept"), truncation(0.1, bse.WBarKeep, ", W-bar kept"),
			roots("TDA", figure.Series{Name: "μ, TDA", Values: m.mu[:defaultM0]}),
		), files[2]},
	}
}
