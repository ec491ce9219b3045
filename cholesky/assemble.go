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
}

// assembly builds the vectors over all pairs, a panel of pairs at a time, so that
// they never exist whole but in the precision and the place of their store.
type assembly[E linalg.Float] struct {
	l         *store.Array[E]
	head      *store.Array[float64] // the first vectors before rounding, if l is float32
	headRows  int
	place     store.Place
	exactRows int       // so many of the first vectors enter the others by float64 products
	panels    []int     // their bounds
	residual  []float64 // the diagonal that l leaves

	fromDisk buffer[E]
	double   buffer[float64]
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

// panelBytes returns the size of an assembly's buffers.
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
	solver := newSolver(r, a.exactRows)
	for i, first := range a.panels[:len(a.panels)-1] {
		panel, err := a.fill(ctx, solver, first, a.panels[i+1]-first)
		if err != nil {
			return err
		}
		linalg.AddSquares(-1, panel, a.residual[first:][:panel.Cols])
		visit(first, panel)
		if a.head != nil && rank == 0 {
			if err := a.head.View(0, first, a.head.Rows(), panel.Cols).Write(linalg.Mat[float64](panel.RowRange(0, a.head.Rows()))); err != nil {
				return err
			}
		}
	}
	return nil
}

// fill computes the last vectors of the store on one panel. It returns them in float64, valid until the next call.
func (a *assembly[E]) fill(ctx context.Context, s *solver, first, width int) (matrix.Dense, error) {
	count := s.triangle.Rows
	rank, most := a.l.Rows()-count, widest(a.panels)
	stored := a.l.View(0, first, rank+count, width)
	own, inMemory := stored.Memory()
	if !inMemory {
		own = a.fromDisk.shaped(rank+count, width, most)
		if err := stored.Range(0, rank).Read(own.RowRange(0, rank)); err != nil {
			return matrix.Dense{}, err
		}
	}
	// The new vectors' own place serves as the buffer of its precision.
	added := own.RowRange(rank, rank+count)
	double, isDouble := any(added).(linalg.Mat[float64])
	single, _ := any(added).(linalg.Mat[float32])
	if !isDouble {
		double = a.double.shaped(count, width, most)
	}
	panel := matrix.Dense(double)
	if err := s.potentials.Integrate(ctx, first, panel); err != nil {
		return panel, err
	}
	solve(s, own.RowRange(0, rank), panel, single)
	if !isDouble {
		linalg.Convert(added.RowRange(0, s.exactNew), panel.RowRange(0, s.exactNew))
	}
	if inMemory {
		return panel, nil
	}
	return panel, stored.Range(rank, rank+count).Write(added)
}

// buffer is space that is used again from panel to panel.
type buffer[E linalg.Float] []E

// shaped returns a matrix of any content. If the buffer must grow, it makes room for the most columns.
func (b *buffer[E]) shaped(rows, cols, most int) linalg.Mat[E] {
	if len(*b) < rows*cols {
		*b = linalg.Fresh[E](rows, most).Data
	}
	return linalg.Wrap(rows, cols, *b)
}
