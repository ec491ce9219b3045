package grid

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gridbse/internal/arith/linalg"
	"gridbse/internal/arith/par"
	"gridbse/internal/arith/tile"
	"gridbse/matrix"
)

// TwoElectron sets out(i, j) to the Coulomb integral, in hartree, between the pair
// densities left[i] and right[j], which index Pairs. A nil right means all pairs.
// It is quickest with the shorter list on the left, and with many pairs at a time.
func (g *Grid) TwoElectron(ctx context.Context, left, right []int, out matrix.Dense) error {
	count := len(right)
	if right == nil {
		count = len(g.pairs)
	}
	if out.Rows != len(left) || out.Cols != count {
		panic("grid: the result does not have the shape of the two lists")
	}
	var rows []*rowGroup
	if right == nil {
		rows = g.allRows()
	} else {
		rows = g.rowGroups(right)
	}
	batches, workers := g.batches(left), g.convolvers()
	return par.ForContext(ctx, len(batches), func(worker, n int) {
		places := batches[n]
		pairs := make([]int, len(places))
		for i, place := range places {
			pairs[i] = left[place]
		}
		c := &workers[worker]
		c.scatter(out, places, c.integrate(ctx, rotated(rows, n), count, g.primitives(pairs, serial), len(pairs)))
	})
}

// rotated returns the groups from a start that depends on a task's number. Tasks that
// run side by side then seldom compute the same group's spectra at the same time.
func rotated(rows []*rowGroup, task int) []*rowGroup {
	start := int(float64(task)*math.Phi*float64(len(rows))) % max(len(rows), 1)
	return slices.Concat(rows[start:], rows[:start])
}

// Diagonal returns each pair density's Coulomb integral with itself.
func (g *Grid) Diagonal(ctx context.Context) ([]float64, error) {
	// Whole blocks are computed, so they are kept small: shell pairs of one pair of atoms.
	const blockSize = 200
	start := 0
	blocks := runs(len(g.pairs), func(i, j int) bool {
		if g.owners[i] == g.owners[j] || g.atomsOf(i) == g.atomsOf(j) && j-start < blockSize {
			return true
		}
		start = j
		return false
	})
	all, diagonal, workers := g.everyPair(), make([]float64, len(g.pairs)), g.convolvers()
	err := par.ForContext(ctx, len(blocks), func(worker, n int) {
		pairs := all[blocks[n][0]:blocks[n][1]]
		workers[worker].diagonal(diagonal[pairs[0]:], pairs)
	})
	return diagonal, err
}

// diagonal adds the self-interactions of some pairs to dst. One fit serves both
// sides, and each two groups interact once.
func (c *convolver) diagonal(dst []float64, pairs []int) {
	c.fitted.reset()
	var columns []*columnGroup
	for _, group := range c.cluster(c.primitives(pairs, serial)) {
		row, rowLayout := layOutRows(group)
		column, columnLayout := layOutColumns(group)
		row.fits = c.fitGroup(group, rowLayout, &c.fitted)
		for axis, f := range row.fits {
			column.fits[axis] = f.reordered(group.members, rowLayout, columnLayout)
		}
		c.sums = zeros(c.sums, len(pairs)*len(row.slots))
		c.interact(row, column, 1, c.sums)
		for _, earlier := range columns {
			c.interact(row, earlier, 2, c.sums)
		}
		columns = append(columns, column)
		for slot, targets := range row.slots {
			for _, t := range targets {
				dst[t.Row] += t.Weight * c.sums[t.Row*len(row.slots)+slot]
			}
		}
	}
}

// batches divides the places of a list of pairs into the tasks of a parallel loop,
// the largest first. The densities of a task lie close, so they share 1D functions.
func (g *Grid) batches(pairs []int) [][]int {
	const batchSize = 96
	hosts := g.hosts()
	byHost := make([][]int, len(g.atoms))
	for place, pair := range pairs {
		s := g.shellPairOf(pair)
		home := s.a.atom
		if slices.Max(s.b.exponents) > slices.Max(s.a.exponents) {
			home = s.b.atom
		}
		byHost[hosts[home]] = append(byHost[hosts[home]], place)
	}
	var batches [][]int
	for _, places := range byHost {
		if len(places) > 0 {
			slices.SortFunc(places, func(i, j int) int { return cmp.Compare(pairs[i], pairs[j]) })
			count := (len(places) + batchSize - 1) / batchSize
			batches = slices.AppendSeq(batches, slices.Chunk(places, (len(places)+count-1)/count))
		}
	}
	slices.SortStableFunc(batches, func(a, b []int) int { return len(b) - len(a) })
	return batches
}

// hosts returns for each atom the one whose batch it joins: itself, or for a hydrogen the atom that it is bound to.
func (g *Grid) hosts() []int {
	const bond = 2.6 // bohr
	hosts := make([]int, len(g.atoms))
	for i, a := range g.atoms {
		hosts[i] = i
		for j, b := range g.atoms {
			if a.Element == 1 && b.Element > 1 && squaredDistance(a.Position, b.Position) < bond*bond {
				hosts[i] = j
				break
			}
		}
	}
	return hosts
}

func (g *Grid) convolvers() []convolver {
	workers := make([]convolver, par.Workers())
	for i := range workers {
		workers[i] = convolver{Grid: g, kernels: tile.Best()}
	}
	return workers
}

// integrate returns the integrals between rowCount densities in row groups and
// columnCount densities made of some primitives. The result is valid until the next call.
func (c *convolver) integrate(ctx context.Context, rows []*rowGroup, rowCount int, primitives []*primitive, columnCount int) matrix.Dense {
	c.fitted.reset()
	columns, stride := c.columnGroups(primitives, &c.fitted), tile.Pad(columnCount)
	c.block = zeros(c.block, rowCount*stride)
	for _, row := range rows {
		if ctx.Err() != nil {
			break
		}
		slots := len(row.slots)
		c.sums, c.transposed = zeros(c.sums, stride*slots), sized(c.transposed, slots*stride)
		for _, column := range columns {
			c.interact(row, column, 1, c.sums)
		}
		bySlot := matrix.Wrap(slots, stride, c.transposed)
		linalg.TransposeSerial(bySlot, matrix.Wrap(stride, slots, c.sums))
		for slot, targets := range row.slots {
			if targets != nil {
				c.kernels.Spread(c.block, stride, targets, bySlot.Row(slot))
			}
		}
	}
	return matrix.Dense{Rows: rowCount, Cols: columnCount, Data: c.block, Stride: stride}
}

// scatter copies column i of block to row places[i] of out.
func (c *convolver) scatter(out matrix.Dense, places []int, block matrix.Dense) {
	const piece = 256
	c.transposed = sized(c.transposed, block.Cols*piece)
	for lo := 0; lo < block.Rows; lo += piece {
		part := matrix.Wrap(block.Cols, min(piece, block.Rows-lo), c.transposed)
		linalg.TransposeSerial(part, block.RowRange(lo, lo+part.Cols))
		for i, place := range places {
			copy(out.Row(place)[lo:], part.Row(i))
		}
	}
}
