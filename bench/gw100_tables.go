package main

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

const (
	evPerHartree = 27.211386245988
	// outlier is the difference in eV past which density fitting and broadening no longer explain it.
	outlier = 0.1
)

func (g *gw100Survey) report(runs [][]ionisation, larger []string) {
	fmt.Fprintf(g.out, "GW100, %d molecules; ionisation energies in eV, %s.\n\n", len(runs), strings.TrimSpace("def2-TZVPP "+strings.Join(g.flags, " ")))
	summary := newTable("gridbse less the published value.", slices.Concat([]string{"method", "against"}, deviationHead)...)
	caption := fmt.Sprintf("Differences above %g eV.", outlier)
	if g.every {
		caption = "Every molecule."
	}
	details := newTable(caption+" The HOMO is that of the start, whose weight and sharpness follow.",
		"method", "molecule", "CAS number", "published", "gridbse", "difference", "from the HOMO", "weight", "sharp")
	var left omissions
	for _, name := range larger {
		left.add(g.tooLarge(), name)
	}
	for k, m := range g.methods {
		var fromPeer, fromNature deviations
		for _, molecule := range runs {
			run := molecule[k]
			if run.result == nil {
				left.add(m.name+": "+run.leftOut, g.name(run.cas))
				continue
			}
			ours, theirs := evPerHartree*run.result.GW.Ionisation, g.published[m.file][run.cas]
			fromPeer = append(fromPeer, ours-theirs)
			if best, ok := g.published[coupledCluster][run.cas]; ok {
				fromNature = append(fromNature, ours-best)
			}
			if g.every || math.Abs(ours-theirs) > outlier {
				details.add(append([]string{m.name, g.name(run.cas), run.cas, decimals(theirs), decimals(ours), decimals(ours - theirs)}, run.result.highestOccupied()...)...)
			}
		}
		summary.add(append([]string{m.name, m.program}, fromPeer.cells()...)...)
		summary.add(append([]string{"", "ΔCCSD(T)"}, fromNature.cells()...)...)
	}
	summary.write(g.out)
	details.write(g.out)
	left.write(g.out, "Left out.")
}

// highestOccupied returns the cells for the start's HOMO, which GW may put below another orbital.
func (r *result) highestOccupied() []string {
	i := r.HF.Occupied - r.Settings.Frozen - 1
	return []string{decimals(-evPerHartree * r.GW.Energies[i]), decimals(r.GW.Weights[i]), fmt.Sprint(r.GW.Sharp[i])}
}
