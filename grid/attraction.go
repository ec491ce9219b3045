package grid

import (
	"context"
	"math"

	"gridbse/internal/arith/par"
	"gridbse/internal/arith/tile"
	"gridbse/matrix"
)

// attract fills the lower triangles of the nuclear attraction: the densities' potentials, read at the nuclei.
func (g *Grid) attract(ctx context.Context, one *OneElectron) error {
	rows, workers := g.allRows(), g.convolvers()
	tasks := min(2*((len(g.atoms)+2*tile.Lanes-1)/(2*tile.Lanes)), len(g.atoms))
	sums := matrix.New(tasks, len(g.pairs))
	err := par.ForContext(ctx, tasks, func(worker, task int) {
		first := task * len(g.atoms) / tasks
		var nuclei []*primitive
		for i, a := range g.atoms[first : (task+1)*len(g.atoms)/tasks] {
			nucleus := &primitive{exponent: math.Inf(1), centre: a.Position}
			nucleus.add(0, []tile.Target{{Row: i, Weight: -float64(a.NuclearCharge())}})
			nuclei = append(nuclei, nucleus)
		}
		block := workers[worker].integrate(ctx, rotated(rows, task), len(g.pairs), nuclei, len(nuclei))
		for p, pair := range g.pairs {
			for i, v := range block.Row(p) {
				sums.Row(task)[p] += v
				if g.atomsOf(p) == [2]int{first + i, first + i} {
					one.OwnNuclear.Set(int(pair.Mu), int(pair.Nu), v)
				}
			}
		}
	})
	for task := range tasks {
		for p, pair := range g.pairs {
			one.Nuclear.Row(int(pair.Mu))[pair.Nu] += sums.At(task, p)
		}
	}
	return err
}
