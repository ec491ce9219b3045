package bse

import (
	"context"

	"gridbse/internal/arith/linalg"
	"gridbse/internal/arith/par"
	"gridbse/matrix"
)

// directTerm is W̄(ia, jb) = Σₖ Oₖ(i, j)·Vₖ(a, b), a sum of Kronecker products of
// symmetric matrices. Each is stored as its lower triangle, row after row.
type directTerm struct {
	occupied, virtual int
	spaces            *workspaces
	holes             matrix.Dense // terms × triangle(occupied): the Oₖ
	particles         matrix.Dense // terms × triangle(virtual): the Vₖ

	// If pairs is not nil, Oₖ is 1 on the k-th pair of the orbitals that are the rows
	// of rotation, and 0 elsewhere. A product then needs two rows of x for each term.
	pairs    [][2]int
	rotation matrix.Dense // occupied × occupied, orthogonal
}

// unpack writes a packed lower triangle into both triangles of square.
func unpack(packed []float64, square matrix.Dense) {
	for a := range square.Rows {
		copy(square.Row(a), packed[triangle(a):triangle(a+1)])
	}
	linalg.MirrorSerial(square)
}

func (t *directTerm) apply(ctx context.Context, alpha float64, x, y matrix.Dense) error {
	w := t.spaces.take()
	defer t.spaces.release(w)
	if t.pairs == nil {
		return t.applyKronecker(ctx, w, alpha, x, y)
	}
	o, v, m := t.occupied, t.virtual, x.Rows
	// Row i of these holds, for each vector in turn, the amplitudes of localised orbital i.
	in, out := w.shared.get(0, o, m*v), w.shared.get(1, o, m*v)
	par.For(m, func(_, r int) {
		linalg.GemmSerial(linalg.N, linalg.N, 1, t.rotation, matrix.Wrap(o, v, x.Row(r)), 0, in.View(0, r*v, o, v))
	})
	err := w.accumulate(ctx, len(t.pairs), 1, 0, out, func(worker, k int, sum matrix.Dense) {
		square := w.first.get(worker, v, v)
		unpack(t.particles.Row(k), square)
		i, j := t.pairs[k][0], t.pairs[k][1]
		linalg.GemmSerial(linalg.N, linalg.N, 1, matrix.Wrap(m, v, in.Row(j)), square, 1, matrix.Wrap(m, v, sum.Row(i)))
		if i != j {
			linalg.GemmSerial(linalg.N, linalg.N, 1, matrix.Wrap(m, v, in.Row(i)), square, 1, matrix.Wrap(m, v, sum.Row(j)))
		}
	})
	par.For(m, func(_, r int) {
		linalg.GemmSerial(linalg.T, linalg.N, alpha, t.rotation, out.View(0, r*v, o, v), 1, matrix.Wrap(o, v, y.Row(r)))
	})
	return err
}

// applyKronecker adds Σₖ Oₖ·X·Vₖ, where X is a row of x as an occupied × virtual matrix.
func (t *directTerm) applyKronecker(ctx context.Context, w *workspace, alpha float64, x, y matrix.Dense) error {
	o, v := t.occupied, t.virtual
	stacked := w.stacked(x, v)
	return w.accumulate(ctx, t.holes.Rows, alpha, 1, y, func(worker, k int, sum matrix.Dense) {
		square, half := w.first.get(worker, v, v), w.second.get(worker, stacked.Rows, v)
		unpack(t.particles.Row(k), square)
		linalg.GemmSerial(linalg.N, linalg.N, 1, stacked, square, 0, half)
		square = w.first.get(worker, o, o)
		unpack(t.holes.Row(k), square)
		for r := range x.Rows {
			linalg.GemmSerial(linalg.N, linalg.N, 1, square, half.RowRange(r*o, (r+1)*o), 1, matrix.Wrap(o, v, sum.Row(r)))
		}
	})
}

func (t *directTerm) diagonal() []float64 {
	diagonals := func(packed matrix.Dense, order int) matrix.Dense {
		places := make([]int, order)
		for i := range places {
			places[i] = triangle(i) + i
		}
		return linalg.Columns(packed, places)
	}
	return linalg.Mul(linalg.T, linalg.N, diagonals(t.holes, t.occupied), diagonals(t.particles, t.virtual)).Data
}

func (t *directTerm) assemble(ctx context.Context, pairs []int) (matrix.Dense, error) {
	out := matrix.New(len(pairs), len(pairs))
	runs := splitRuns(pairs, t.virtual)
	// One product gives the blocks of a batch of pairs of runs, as far as any of them reaches.
	const batch = 96
	var couples [][2]run
	for k, left := range runs {
		for _, right := range runs[:k+1] {
			couples = append(couples, [2]run{left, right})
		}
	}
	buffers := make(scratch, 2)
	for lo := 0; lo < len(couples) && ctx.Err() == nil; lo += batch {
		part := couples[lo:min(lo+batch, len(couples))]
		holes, reach := buffers.get(0, t.holes.Rows, len(part)), 0
		for c, couple := range part {
			reach = max(reach, couple[0].reach(), couple[1].reach())
			for k := range holes.Rows {
				holes.Set(k, c, t.holes.At(k, triangle(couple[0].occupied)+couple[1].occupied))
			}
		}
		packed := buffers.get(1, len(part), triangle(reach))
		linalg.Gemm(linalg.T, linalg.N, 1, holes, t.particles.View(0, 0, holes.Rows, packed.Cols), 0, packed)
		par.For(len(part), func(_, c int) {
			left, right, from := part[c][0], part[c][1], packed.Row(c)
			for r, a := range left.virtuals {
				to := out.Row(left.first + r)[right.first:]
				for k, b := range right.virtuals {
					to[k] = from[triangle(max(a, b))+min(a, b)]
				}
			}
		})
	}
	linalg.Mirror(out)
	return out, ctx.Err()
}
