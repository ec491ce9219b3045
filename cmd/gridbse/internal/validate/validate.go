// Package validate recomputes published results, and sets them beside the published values.
package validate

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"gridbse/bse"
	"gridbse/internal/fault"
	"gridbse/internal/physics/units"
	"gridbse/internal/refdata"
)

// Molecules returns the names of the paper's molecules, the smallest first.
func Molecules() (names []string) {
	for _, p := range paper() {
		names = append(names, p.molecule)
	}
	return names
}

// A Section is the lines of one calculation.
type Section struct {
	title string
	lines []line
}

// Run recomputes all that is published on one of Molecules.
func Run(ctx context.Context, molecule string) ([]Section, []Figure, error) {
	references, err := refdata.LoadReduced()
	if err != nil {
		return nil, nil, err
	}
	index := slices.Index(Molecules(), molecule)
	exact := slices.IndexFunc(references, func(r refdata.Reduced) bool { return r.Molecule == molecule })
	if index < 0 || exact < 0 {
		return nil, nil, fault.Input("the paper has no molecule %q; choose from %s", molecule, strings.Join(Molecules(), ", "))
	}
	m, err := measure(ctx, molecule)
	if err != nil {
		return nil, nil, err
	}
	p := paper()[index]
	sizes := []line{
		{quantity: "occupied orbitals", published: float64(p.occupied), ours: float64(m.occupied), digits: countDigits, rule: equal()},
		{quantity: "basis functions", published: float64(p.functions), ours: float64(m.functions), digits: countDigits, rule: equal()},
	}
	sections := []Section{{molecule, append(sizes, p.compare(m.Reduced, references[exact])...)}}
	if molecule == "water" {
		more, err := moreOnWater(ctx)
		if err != nil {
			return nil, nil, err
		}
		sections = append(sections, more...)
	}
	return sections, m.figures(), nil
}

func moreOnWater(ctx context.Context) ([]Section, error) {
	in, err := paperState(ctx, "water_107")
	if err != nil {
		return nil, err
	}
	_, omega, err := lowestRoots(ctx, in, bse.Options{States: len(waterEnergies())})
	if err != nil {
		return nil, err
	}
	energy, err := ionisation(ctx)
	return []Section{
		{"water_107, an angle of 107.5 degrees chosen to fit", waterLines(omega)},
		{"water, G0W0@HF in def2-TZVPP against GW100", []line{
			{quantity: "ionisation energy (eV)", published: gw100, ours: energy * units.EVPerHartree, digits: 5, rule: within(0.01)},
		}},
	}, err
}

// A Table words sections as they come, and keeps the tally. The zero value is empty.
type Table struct {
	causes                []cause // the footnotes so far
	agree, differ, failed int
}

const layout = "  %-37s %9s %9s %10s  %-12s %s\n"

// Add returns the text of a section.
func (t *Table) Add(s Section) string {
	var out strings.Builder
	fmt.Fprintf(&out, "%s\n"+layout, s.title, "", "published", "ours", "difference", "rule", "verdict")
	for _, l := range s.lines {
		verdict := "agrees"
		switch {
		case l.agrees():
			t.agree++
		case l.fails():
			t.failed++
			verdict = "FAILS"
		default:
			t.differ++
			if !slices.Contains(t.causes, l.cause) {
				t.causes = append(t.causes, l.cause)
			}
			verdict = fmt.Sprintf("differs [%d]", slices.Index(t.causes, l.cause)+1)
		}
		difference := fmt.Sprintf("%+.2g", l.ours-l.published)
		if l.ours == l.published {
			difference = "0"
		} else if l.digits == countDigits {
			difference = fmt.Sprintf("%+.0f", l.ours-l.published)
		}
		fmt.Fprintf(&out, layout, l.quantity, fmt.Sprintf("%.*g", max(l.digits, 3), l.published), fmt.Sprintf("%.*g", l.digits, l.ours), difference, l.rule.name, verdict)
	}
	return out.String() + "\n"
}

// Close returns the footnotes and the tally, and an error if a value that should agree does not.
func (t *Table) Close() (string, error) {
	var out strings.Builder
	for i, c := range t.causes {
		fmt.Fprintf(&out, "[%d] %s\n", i+1, c)
	}
	fmt.Fprintf(&out, "Errors, roots and norms are in hartree unless marked. Where a value differs,\nours equals the one from closed-form integrals and dense matrices.\n")
	fmt.Fprintf(&out, "%d agree, %d differ as expected, %d fail.\n", t.agree, t.differ, t.failed)
	if t.failed > 0 {
		return out.String(), fmt.Errorf("%d of the values should agree and do not; this build is at fault, so please report the lines marked FAILS", t.failed)
	}
	return out.String(), nil
}
