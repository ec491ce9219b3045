package cholesky

import (
	"context"

	"gridbse/grid"
	"gridbse/internal/arith/linalg"
	"gridbse/internal/arith/par"
	"gridbse/internal/storage/store"
	"gridbse/matrix"
)

// round is a set of pivots, which gives the vectors triangle⁻¹·[(pivots|pairs) − knownᵀ·L].
type round struct {
	potentials *grid.Potentials
	known      matrix.Dense // the earlier vectors at the pivots
	triangle   matrix.Dense // the lower Cholesky factor of the residual among the pivots
	exactRows  int          // so many of the first vectors enter by float64 products
}

// assembly builds the vectors over all pairs, a panel of pairs at a time, so that
// they never exist whole but in the precision and the place of their store.
type assembly[E linalg.Float] struct {
	l        *store.Array[E]
	head     *store.Array[float64] // the first vectors before rounding, if l is float32
	headRows int
	place    store.Place
	panels   []int     // their bounds
	residual []float64 // the diagonal that l leaves
}

// panelBounds joins the grid's slabs into panels that have tasks for all threads.
func panelBounds(g *grid.Grid) []int {
	// A slab has a task for each atom, and the longest should be a small part of a thread's work.
	const threadsForASlab = 4
	// More than this share of the slabs would take more memory in float64 than all of them in float32.
	const largestShare = 2
	slabs := g.Slabs()
	count := len(slabs) - 1
	most := max(1, min(par.Workers()/threadsForASlab, (count+1)/largestShare))
	panels := (count + most - 1) / most
	var bounds []int
	for i := range panels {
		bounds = append(bounds, slabs[i*count/panels])
	}
	return append(bounds, slabs[len(slabs)-1])
}

// widest returns the largest distance between neighbouring bounds.
func widest(bounds []int) (width int) {
	for i := 1; i < len(bounds); i++ {
		width = max(width, bounds[i]-bounds[i-1])
	}
	return width
}

// panelBytes returns the size of add's buffers.
func panelBytes(g *grid.Grid, rank float64, own store.Place) float64 {
	var element int64
	if own.Single {
		element += 8
	}
	if own.Dir != "" {
		element += own.ElementBytes()
	}
	return float64(element) * rank * float64(widest(panelBounds(g)))
}

// add appends a round's vectors, and shows each panel of them to visit, with its first pair.
func (a *assembly[E]) add(ctx context.Context, r round, visit func(first int, panel matrix.Dense)) error {
	rank, count := a.l.Rows(), r.triangle.Rows
	if count == 0 {
		visit(0, matrix.New(0, len(a.residual)))
		return nil
	}
	if rank == 0 && a.headRows > 0 {
		var err error
		if a.head, err = store.NewArray[float64](a.place, min(count, a.headRows), a.l.Cols()); err != nil {
			return err
		}
	}
	if err := a.l.Resize(rank + count); err != nil {
		return err
	}
	solver := newSolver(r)
	var wide []float64
	var narrow []E
	for i, first := range a.panels[:len(a.panels)-1] {
		width := a.panels[i+1] - first
		old, added := a.l.View(0, first, rank, width), a.l.View(rank, first, count, width)
		known, inMemory := old.Memory()
		out, _ := added.Memory()
		if !inMemory {
			if narrow == nil {
				narrow = linalg.Fresh[E](rank+count, widest(a.panels)).Data
			}
			known, out = linalg.Wrap(rank, width, narrow), linalg.Wrap(count, width, narrow[rank*width:])
			if err := old.Read(known); err != nil {
				return err
			}
		}
		panel, inPlace := any(out).(linalg.Mat[float64])
		if !inPlace {
			if wide == nil {
				wide = linalg.Fresh[float64](count, widest(a.panels)).Data
			}
			panel = linalg.Wrap(count, width, wide)
		}

		if err := r.potentials.Integrate(ctx, first, matrix.Dense(panel)); err != nil {
			return err
		}
		solve(solver, known, matrix.Dense(panel))
		linalg.AddSquares(-1, panel, a.residual[first:][:width])
		visit(first, matrix.Dense(panel))

		if !inPlace {
			linalg.Convert(out, panel)
		}
		if !inMemory {
			if err := added.Write(out); err != nil {
				return err
			}
		}
		if a.head != nil && rank == 0 {
			if err := a.head.View(0, first, a.head.Rows(), width).Write(panel.RowRange(0, a.head.Rows())); err != nil {
				return err
			}
		}
	}
	return nil
}
