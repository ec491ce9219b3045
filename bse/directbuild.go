package bse

import (
	"context"

	"gridbse/internal/arith/linalg"
	"gridbse/internal/arith/par"
	"gridbse/internal/physics/screening"
	"gridbse/internal/storage/store"
	"gridbse/matrix"
)

// directBuilder makes one channel's W̄, in steps, since its form is chosen between them.
type directBuilder[E linalg.Float] struct {
	*directTerm[E]
	vectors    *store.Vectors
	dielectric screening.Dielectric
	tolerance  float64
	// screened has a row K⁻¹·L(ij) for each of the pairs, where KKᵀ is the dielectric
	// matrix, so a row's squared length is W(ij|ij).
	screened matrix.Dense
	// combinations is orthonormal rows over the pairs that leave of no pair's W(ij|ij) more than the
	// tolerance. The products of orbitals overlap so much that there are about half as many as pairs.
	combinations matrix.Dense
}

const (
	holeBatch   = 256  // Cholesky vectors that exist over all pairs of holes at a time
	expandWidth = 2048 // columns of the Vₖ that are expanded at a time
)

// directBuild returns the bytes that a directBuilder holds beside its term, and its operations.
func (c costs) directBuild(form layout) (bytes, flops float64) {
	var screened, passing float64
	rank := float64(c.rank)
	for s, b := range c.pairs {
		o, v, pairs := float64(b.Holes), float64(b.Particles), float64(form.kept[s])
		combined := float64(c.likelyCombinations(form.kept[s]))
		const gramAndFactor = 2
		keeping := c.element*holeBatch*o*o + c.transformBytes(b.Holes, b.Holes, c.place(false))
		combining := double * gramAndFactor * pairs * pairs
		transforming := double*combined*(pairs+rank) + c.transformTermsBytes(b.Particles)
		expanding := double*combined*pairs + c.element*(combined+pairs)*min(expandWidth, v*v)
		screened, passing = screened+double*rank*o*(o+1)/2, max(passing, keeping, combining, transforming, expanding)
		flops += c.transformFlops(c.rank, b.Holes, o) + combined*(2*rank*float64(c.functionPairs)+pairs*v*v) + c.transformFlops(int(combined), b.Particles, v/2)
	}
	return screened + passing, flops
}

// keepPairs makes a term of each pair of the localised orbitals whose product matters.
func (b *directBuilder[E]) keepPairs(ctx context.Context, holes matrix.Dense) error {
	o, rank := b.occupied, b.vectors.Rank()
	local, all := linalg.Mul(linalg.N, linalg.N, b.local.rotation, holes), matrix.Dense(linalg.Fresh[float64](triangle(o), rank))
	buffer := linalg.Fresh[E](min(holeBatch, rank), o*o)
	for lo := 0; lo < rank; lo += holeBatch {
		squares := buffer.RowRange(0, min(holeBatch, rank-lo))
		if err := store.TransformInto(ctx, b.vectors.Range(lo, lo+squares.Rows), local, local, store.Hold(squares)); err != nil {
			return err
		}
		par.For(o, func(_, i int) {
			linalg.TransposeSerial(all.View(triangle(i), lo, i+1, squares.Rows), squares.View(0, i*o, squares.Rows, i+1))
		})
	}
	b.dielectric.Halve(all)
	for i := range o {
		for j := range i + 1 {
			if row := all.Row(packedIndex(i, j)); i == j || linalg.Dot(row, row) > b.tolerance {
				copy(all.Row(len(b.pairs)), row)
				b.pairs = append(b.pairs, [2]int{i, j})
			}
		}
	}
	b.screened = all.RowRange(0, len(b.pairs))
	return nil
}

// combine finds the combinations, and puts their weights W·L(ij) in the place of screened.
func (b *directBuilder[E]) combine(ctx context.Context) (err error) {
	gram := matrix.New(b.screened.Rows, b.screened.Rows)
	linalg.Syrk(linalg.N, 1, b.screened, 0, gram)
	if b.combinations, err = screening.Basis(ctx, gram, b.tolerance); err != nil {
		return err
	}
	b.screened = linalg.Mul(linalg.N, linalg.N, b.combinations, b.screened)
	b.dielectric.Complete(b.screened)
	return nil
}

// transform sets the first of the Vₖ, which have been allocated, to those of the combinations.
// It is the last step that needs the Cholesky vectors, and lets go of them.
func (b *directBuilder[E]) transform(ctx context.Context, virtuals matrix.Dense, progress func(done float64)) error {
	terms := b.screened.Rows
	exact := exactTerms(b.vectors, b.occupied, terms)
	report := func(first int) func(int) {
		return func(done int) { progress(float64(first+done) / float64(terms)) }
	}
	err := transformTerms[float64](ctx, b.vectors, b.screened.RowRange(0, exact), virtuals, b.particles.Range(0, exact), report(0))
	if err == nil {
		err = transformTerms[float32](ctx, b.vectors, b.screened.RowRange(exact, terms), virtuals, b.particles.Range(exact, terms), report(exact))
	}
	b.vectors, b.screened, b.dielectric = nil, matrix.Dense{}, screening.Dielectric{}
	return err
}

// finish makes the term one of the combinations, with compress, or else one of the pairs.
func (b *directBuilder[E]) finish(ctx context.Context, compress bool) error {
	if compress {
		b.compressHoles()
	} else if err := b.expand(ctx); err != nil {
		return err
	}
	return b.setDiagonal(ctx)
}

// compressHoles sets the Oₖ of the combinations.
func (b *directBuilder[E]) compressHoles() {
	holes := linalg.Fresh[E](b.combinations.Rows, triangle(b.occupied))
	for i := range b.occupied {
		byPair := matrix.New(len(b.pairs), i+1)
		for k := range byPair.Rows {
			for j := range i + 1 {
				byPair.Set(k, j, b.hole(k, i, j))
			}
		}
		linalg.Gemm(linalg.N, linalg.N, 1, b.combinations, byPair, 0, holes.View(0, triangle(i), holes.Rows, i+1))
	}
	b.holes = holes
}

// expand turns the Vₖ of the combinations, which are the first rows of the particles, into those of the pairs.
func (b *directBuilder[E]) expand(ctx context.Context) error {
	q, buffers := b.combinations, make(scratch[E], 2)
	byPair := linalg.Fresh[E](q.Cols, q.Rows)
	linalg.Transpose(byPair, q)
	for lo := 0; lo < b.particles.Cols() && ctx.Err() == nil; lo += expandWidth {
		part := b.particles.View(0, lo, q.Cols, min(expandWidth, b.particles.Cols()-lo))
		combined := buffers.get(0, q.Rows, part.Cols())
		if rows, inMemory := part.Range(0, q.Rows).Memory(); inMemory {
			linalg.Convert(combined, rows) // on all threads
		} else if err := part.Range(0, q.Rows).Read(combined); err != nil {
			return err
		}
		if err := multiplyInto(part, byPair, combined, buffers[1:]); err != nil {
			return err
		}
	}
	return ctx.Err()
}

// multiplyInto sets a part of an array to a·b, by way of the first buffer if it lies on a disk.
func multiplyInto[E linalg.Float](part *store.Array[E], a, b linalg.Mat[E], buffers scratch[E]) error {
	product, inMemory := part.Memory()
	if !inMemory {
		product = buffers.get(0, part.Rows(), part.Cols())
	}
	linalg.Gemm(linalg.N, linalg.N, 1, a, b, 0, product)
	if inMemory {
		return nil
	}
	return part.Write(product)
}
