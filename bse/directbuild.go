package bse

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"gridbse/cholesky"
	"gridbse/internal/arith/linalg"
	"gridbse/internal/arith/par"
	"gridbse/internal/fault"
	"gridbse/internal/physics/screening"
	"gridbse/matrix"
)

// keepPairs makes a term of each pair of localised orbitals whose product matters.
// The rows of screened are K⁻¹·L(ij) over the triangle of pairs, where KKᵀ is the
// dielectric matrix, so a row's squared length is W(ij|ij). It moves the rows that
// it keeps to the top and returns them.
func (t *directTerm) keepPairs(screened matrix.Dense, tolerance float64) matrix.Dense {
	t.pairs = make([][2]int, 0, screened.Rows)
	for i := range t.occupied {
		for j := range i + 1 {
			if row := screened.Row(triangle(i) + j); i == j || linalg.Dot(row, row) > tolerance {
				copy(screened.Row(len(t.pairs)), row)
				t.pairs = append(t.pairs, [2]int{i, j})
			}
		}
	}
	t.holes = matrix.New(len(t.pairs), triangle(t.occupied))
	par.For(len(t.pairs), func(_, k int) {
		p, q := t.rotation.Row(t.pairs[k][0]), t.rotation.Row(t.pairs[k][1])
		weight := 1.0
		if t.pairs[k][0] == t.pairs[k][1] {
			weight = 0.5
		}
		for i := range p {
			row := t.holes.Row(k)[triangle(i):triangle(i+1)]
			linalg.Axpy(weight*p[i], q[:i+1], row)
			linalg.Axpy(weight*q[i], p[:i+1], row)
		}
	})
	return screened.RowRange(0, len(t.pairs))
}

// combinations returns orthonormal rows over the pairs of keepPairs, whose result it
// takes, that leave of no pair's W(ij|ij) more than the tolerance. The products of
// orbitals overlap so much that there are about half as many as pairs.
func combinations(ctx context.Context, screened matrix.Dense, tolerance float64) (matrix.Dense, error) {
	gram := matrix.New(screened.Rows, screened.Rows)
	linalg.Syrk(linalg.N, 1, screened, 0, gram)
	return screening.Basis(ctx, gram, tolerance)
}

// expand turns the Vₖ of the combinations q, which are the first rows of the
// particles, into those of the pairs.
func (t *directTerm) expand(ctx context.Context, q matrix.Dense) error {
	const chunk = 512
	byPair, copies, width := matrix.New(q.Cols, q.Rows), newScratch(), t.particles.Cols
	linalg.Transpose(byPair, q)
	return par.ForContext(ctx, (width+chunk-1)/chunk, func(worker, k int) {
		part := t.particles.View(0, k*chunk, q.Cols, min(chunk, width-k*chunk))
		combined := copies.get(worker, q.Rows, part.Cols)
		combined.CopyFrom(part.RowRange(0, q.Rows))
		linalg.GemmSerial(linalg.N, linalg.N, 1, byPair, combined, 0, part)
	})
}

// transformBatch is how many terms of W̄ exist over basis functions at a time.
const transformBatch = 144

// transform sets the first Vₖ to Σᵣ weights(k, r)·Lᵣ in the virtual orbitals.
func (t *directTerm) transform(ctx context.Context, vectors *cholesky.Vectors, weights, virtuals matrix.Dense, progress func(done float64)) error {
	const strip = 48 // rows of the triangle in one product
	v := t.virtual
	batches := max(1, (weights.Rows+transformBatch-1)/transformBatch)
	buffer, strips := matrix.New((weights.Rows+batches-1)/batches, vectors.L.Cols), newScratch()
	for lo := 0; lo < weights.Rows; lo += buffer.Rows {
		combined := *vectors
		combined.L = buffer.RowRange(0, min(buffer.Rows, weights.Rows-lo))
		linalg.Gemm(linalg.N, linalg.N, 1, weights.RowRange(lo, lo+combined.Rank()), vectors.L, 0, combined.L)
		err := combined.HalfTransform(ctx, virtuals, func(worker, k int, half matrix.Dense) {
			packed := t.particles.Row(lo + k)
			for first := 0; first < v; first += strip {
				end := min(first+strip, v)
				rows := strips.get(worker, end-first, end)
				linalg.GemmSerial(linalg.N, linalg.T, 1, half.RowRange(first, end), virtuals.RowRange(0, end), 0, rows)
				for a := first; a < end; a++ {
					copy(packed[triangle(a):triangle(a+1)], rows.Row(a-first))
				}
			}
		})
		if err != nil {
			return err
		}
		progress(float64(lo+combined.Rank()) / float64(weights.Rows))
	}
	return nil
}

// localise returns the rotation, as rows, that makes orbitals most compact in the
// sense of Foster and Boys, from their position matrices, which it overwrites.
// W̄ is right for any rotation, so the sweeps stop early. They start from the
// eigenvectors of the position along an oblique axis, which do not depend on how
// the orbitals of a degenerate level happen to be mixed.
func localise(ctx context.Context, position [3]matrix.Dense) (matrix.Dense, error) {
	n := position[0].Rows
	oblique := matrix.New(n, n)
	for axis, weight := range [3]float64{1, math.Sqrt2, math.E} {
		linalg.Axpy(weight, position[axis].Data, oblique.Data)
	}
	_, rotation, err := linalg.Eigh(oblique)
	if err != nil {
		return matrix.Dense{}, err
	}
	for axis, r := range position {
		position[axis] = linalg.Sandwich(rotation, r, rotation)
	}
	for range 40 {
		var gain float64
		for i := 0; i < n && ctx.Err() == nil; i++ {
			for j := range i {
				gain += rotatePair(position, rotation, i, j)
			}
		}
		if gain < 1e-4 {
			break
		}
	}
	return rotation, ctx.Err()
}

// rotatePair mixes orbitals i and j so that their centres lie furthest apart, and
// returns the gain in the sum of the squared centres, in bohr².
func rotatePair(position [3]matrix.Dense, rotation matrix.Dense, i, j int) float64 {
	var a, b float64
	for _, r := range position {
		split, mixed := r.At(i, i)-r.At(j, j), r.At(i, j)
		a += mixed*mixed - split*split/4
		b += mixed * split
	}
	gain := a + math.Hypot(a, b)
	if gain < 1e-10 {
		return 0
	}
	sin, cos := math.Sincos(math.Atan2(b, -a) / 4)
	mixRows := func(m matrix.Dense) {
		p, q := m.Row(i), m.Row(j)
		for k := range p {
			p[k], q[k] = cos*p[k]+sin*q[k], cos*q[k]-sin*p[k]
		}
	}
	mixRows(rotation)
	for _, r := range position {
		mixRows(r)
		for k := range r.Rows {
			row := r.Row(k)
			row[i], row[j] = cos*row[i]+sin*row[j], cos*row[j]-sin*row[i]
		}
	}
	return gain
}

// dielectricRoot overwrites pi with the Cholesky factor of I + s·pi, and returns it.
func dielectricRoot(pi matrix.Dense, s float64) (matrix.Dense, error) {
	for i := range pi.Rows {
		floats.Scale(s, pi.Row(i))
		pi.Row(i)[i]++
	}
	if !linalg.Cholesky(pi) {
		return matrix.Dense{}, fault.Numerical("the BSE stage produced a screening that is not finite; check the geometry and the basis for extreme values")
	}
	return pi, nil
}
