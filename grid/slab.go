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

// slabPairs is about the most densities in a slab. Larger slabs share more 1D functions;
// smaller ones make more tasks, and keep a task's block of integrals in the cache.
const slabPairs = 4000

// slab is a range of a list of densities, fitted as the rows of a block of integrals.
type slab struct {
	first, count int
	rows         []*rowGroup
}

// source is a few densities whose potentials one task reads with one slab.
type source struct {
	places []int // the row of the result that each fills, or unused
	// interaction returns the function that adds a row group's integrals to the convolver's block.
	interaction func(c *convolver) func(row *rowGroup)
}

const unused = -1

// Potentials stands for those of some densities.
type Potentials struct {
	grid    *Grid
	sources []source
}

// Slabs returns the bounds of the ranges of Pairs that Integrate takes: 0 first, and their number last.
func (g *Grid) Slabs() []int {
	bounds := []int{0}
	for _, r := range g.slabRanges(g.everyPair()) {
		bounds = append(bounds, r[1])
	}
	return bounds
}

// Integrate sets out(i, j) to the Coulomb integral, in hartree, between density i and pair first+j:
// equation (5.5) of the paper. The pairs must be whole slabs.
func (p *Potentials) Integrate(ctx context.Context, first int, out matrix.Dense) error {
	var slabs []*slab
	count := 0
	for _, s := range p.grid.allSlabs() {
		if s.first >= first && s.first+s.count <= first+out.Cols {
			slabs, count = append(slabs, s), count+s.count
		}
	}
	if count != out.Cols {
		panic("grid: the pairs are not whole slabs")
	}
	return p.grid.integrate(ctx, p.sources, slabs, out)
}

// slabRanges cuts a list of pairs into slabs, between two pairs of atoms.
func (g *Grid) slabRanges(pairs []int) [][2]int {
	atomPairs := runs(len(pairs), func(i, j int) bool { return g.atomsOf(pairs[i]) == g.atomsOf(pairs[j]) })
	ranges := evenRuns(len(atomPairs), slabPairs, func(i int) int { return atomPairs[i][1] - atomPairs[i][0] })
	for i, r := range ranges {
		ranges[i] = [2]int{atomPairs[r[0]][0], atomPairs[r[1]-1][1]}
	}
	return ranges
}

// slabs fits some pair densities, on all threads.
func (g *Grid) slabs(pairs []int) []*slab {
	ranges := g.slabRanges(pairs)
	slabs := make([]*slab, len(ranges))
	for i, r := range ranges {
		slabs[i] = &slab{first: r[0], count: r[1] - r[0]}
	}
	g.fitSlabs(slabs, func(i int) []*primitive { return g.primitives(pairs[ranges[i][0]:ranges[i][1]]) })
	return slabs
}

// fitSlabs gives each slab the rows of its primitives, on all threads.
func (g *Grid) fitSlabs(slabs []*slab, primitives func(slab int) []*primitive) {
	groups := make([][]*group, len(slabs))
	par.For(len(slabs), func(_, i int) { groups[i] = g.cluster(primitives(i)) })
	var rows []*rowGroup
	for i, s := range slabs {
		for _, group := range groups[i] {
			s.rows = append(s.rows, &rowGroup{group: group})
		}
		rows = append(rows, s.rows...)
	}
	slices.SortStableFunc(rows, func(a, b *rowGroup) int { return cmp.Compare(len(b.members), len(a.members)) })
	par.For(len(rows), func(_, i int) {
		row, layout := layOutRows(rows[i].group)
		row.fits = g.fitGroup(row.group, layout, nil)
		*rows[i], row.members = *row, nil
	})
}

// evenRuns cuts [0, n) into the fewest pieces of about equal weight that do not much exceed the most.
func evenRuns(n, most int, weight func(i int) int) [][2]int {
	before := make([]int, n+1)
	for i := range n {
		before[i+1] = before[i] + weight(i)
	}
	pieces := (before[n] + most - 1) / most
	piece := func(i int) int { return (before[i] + before[i+1]) * pieces / (2*before[n] + 1) }
	return runs(n, func(i, j int) bool { return piece(i) == piece(j) })
}

// integrate fills the sources' rows of out with their integrals with some adjacent
// slabs. Each source with each slab is a task, and the widest go first.
func (g *Grid) integrate(ctx context.Context, sources []source, slabs []*slab, out matrix.Dense) error {
	sources = slices.SortedStableFunc(slices.Values(sources), func(a, b source) int { return cmp.Compare(len(b.places), len(a.places)) })
	return par.ForContext(ctx, len(sources)*len(slabs), func(_, task int) {
		source, slab, c := sources[task/len(slabs)], slabs[task%len(slabs)], g.convolver()
		defer c.release()
		c.stride = tile.Pad(len(source.places))
		c.block = zeros(c.block, slab.count*c.stride)
		interact := source.interaction(c)
		// Tasks that run side by side start at different groups, so they seldom compute the same spectra at once.
		start := int(float64(task/len(slabs)) * math.Phi * float64(len(slab.rows)))
		for i := 0; i < len(slab.rows) && ctx.Err() == nil; i++ {
			interact(slab.rows[(start+i)%len(slab.rows)])
		}
		c.scatter(out.View(0, slab.first-slabs[0].first, out.Rows, slab.count), source.places)
	})
}

// contract adds c.sums, which has a column for each of some slots, to the rows of c.block that hold those slots.
func (c *convolver) contract(slots [][]tile.Target) {
	c.transposed = sized(c.transposed, len(slots)*c.stride)
	bySlot := matrix.Wrap(len(slots), c.stride, c.transposed)
	linalg.TransposeSerial(bySlot, matrix.Wrap(c.stride, len(slots), c.sums))
	for slot, targets := range slots {
		if targets != nil {
			c.kernels.Spread(c.block, c.stride, targets, bySlot.Row(slot))
		}
	}
}

// scatter copies column i of c.block to row places[i] of out.
func (c *convolver) scatter(out matrix.Dense, places []int) {
	const piece = 256
	block := matrix.Dense{Rows: out.Cols, Cols: len(places), Data: c.block, Stride: c.stride}
	c.transposed = sized(c.transposed, block.Cols*piece)
	for lo := 0; lo < block.Rows; lo += piece {
		part := matrix.Wrap(block.Cols, min(piece, block.Rows-lo), c.transposed)
		linalg.TransposeSerial(part, block.RowRange(lo, lo+part.Cols))
		for i, place := range places {
			if place != unused {
				copy(out.Row(place)[lo:], part.Row(i))
			}
		}
	}
}
