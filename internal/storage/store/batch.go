package store

import (
	"cmp"

	"gridbse/internal/arith/linalg"
	"gridbse/internal/arith/par"
)

// listPartners returns, for each function ν, the functions μ whose pair with it is listed, each with the column of that pair.
func listPartners(functions int, pairs []Pair) []linalg.List {
	counts, all := make([]int, functions), make([]linalg.Term, 2*len(pairs))
	for _, p := range pairs {
		counts[p.Mu]++
		counts[p.Nu]++
	}
	lists := make([][]linalg.Term, functions)
	for nu, n := range counts {
		lists[nu], all = all[:0:n], all[n:]
	}
	for i, p := range pairs {
		if lists[p.Nu] = append(lists[p.Nu], linalg.Term{A: p.Mu, B: int32(i)}); p.Mu != p.Nu {
			lists[p.Mu] = append(lists[p.Mu], linalg.Term{A: p.Nu, B: int32(i)})
		}
	}
	checked := make([]linalg.List, functions)
	for nu, terms := range lists {
		checked[nu] = linalg.NewList(terms)
	}
	return checked
}

const (
	stripBytes = 256 // of the vectors that the product kernels take at once, side by side
	// mostOrbitals are transformed at once. More would gain nothing, and take memory.
	mostOrbitals = 96
)

// BatchRows returns the number of vectors in a Batch. Many threads get several strips, so that they
// meet less often, as long as that is a small part of L. Both precisions have as many strips.
func BatchRows(rank int, elementBytes int64) int {
	const threadsToAStrip, vectorsToAStrip = 4, 320
	return min(rank, stripBytes/int(elementBytes)*max(1, min(par.Workers()/threadsToAStrip, rank/vectorsToAStrip)))
}

// BatchBytes returns the memory of a Batch that transforms so many orbitals at once.
func BatchBytes(functions, pairs, rank, orbitals int, elementBytes int64) int64 {
	turnedAndHalf := int64(BatchRows(rank, elementBytes)) * int64(pairs+functions*orbitals) * elementBytes
	const partnerBytes = 16 // two terms for each pair
	return turnedAndHalf + partnerBytes*int64(pairs)
}

// Batch transforms a block of vectors, with arithmetic in E. It lays the vectors side by side,
// so that the index of the vector runs fastest. A sum over the partners of one function is then a
// matrix product of whole rows: no vector is unpacked, no negligible pair is multiplied, and the
// threads share all that is large.
type Batch[E linalg.Float] struct {
	memory   *BatchMemory
	partners []linalg.List
	turned   linalg.Mat[E] // pairs × vectors
}

// BatchMemory serves one Batch after another, of either precision. The zero value is ready.
type BatchMemory struct {
	turned, half buffer
}

// Keeping returns the same vectors for a stage that transforms them many times, one call
// after another. All its batches share one memory, which lives as long as the result does.
func (v *Vectors) Keeping() *Vectors {
	keeping := *v
	keeping.kept = new(BatchMemory)
	return &keeping
}

// Memory returns that of Keeping, or else the caller's own.
func (v *Vectors) Memory(own *BatchMemory) *BatchMemory { return cmp.Or(v.kept, own) }

// reserve makes room for the largest batch of v, with so many orbitals, so that a short first batch does not cause a second allocation.
func (m *BatchMemory) reserve(v *Vectors, orbitals int) {
	rows := BatchRows(v.wholeRank, 8)
	reuse[float64](&m.turned, len(v.Pairs), rows)
	reuse[float64](&m.half, v.Functions*orbitals, rows)
}

// NewBatch returns the batch of a block of v's vectors. It ends the one that had the memory before.
func NewBatch[E, S linalg.Float](memory *BatchMemory, v *Vectors, block linalg.Mat[S]) Batch[E] {
	b := emptyBatch[E](memory, v, block.Rows)
	linalg.Transpose(b.turned, block)
	return b
}

func emptyBatch[E linalg.Float](memory *BatchMemory, v *Vectors, rows int) Batch[E] {
	return Batch[E]{memory, v.partners(), reuse[E](&memory.turned, len(v.Pairs), rows)}
}

// Half returns Σ columns(μ, i)·Lᵣ(μν) in row ν, column i·vectors + r, for orbitals
// that are the columns of an N × o matrix. It is valid until the next call.
func (b Batch[E]) Half(columns linalg.Mat[E]) linalg.Mat[E] {
	return b.half(columns, func(int, int, linalg.Mat[E]) {})
}

// half is Half, and shows each function's pairs to cached while they are in the cache: with
// the first of a strip of vectors, and those vectors. One thread takes all strips of a function.
func (b Batch[E]) half(columns linalg.Mat[E], cached func(nu, first int, strip linalg.Mat[E])) linalg.Mat[E] {
	const longestRun, runsPerThread = 16, 6 // of functions, in which each fetches the pairs of the next
	n, o, vectors, width := columns.Rows, columns.Cols, b.turned.Cols, stripBytes/linalg.Size[E]()
	half := reuse[E](&b.memory.half, n, o*vectors)
	par.Pieces(n, max(1, min(longestRun, n/runsPerThread/par.Workers())), func(lo, hi int) {
		for first := 0; first < vectors; first += width {
			strip := b.turned.View(0, first, b.turned.Rows, min(width, vectors-first))
			for nu := lo; nu < hi; nu++ {
				var next linalg.List
				if nu+1 < hi {
					next = b.partners[nu+1]
				}
				linalg.MulListed(columns, strip, b.partners[nu], next, linalg.Wrap(o, vectors, half.Row(nu)).View(0, first, o, strip.Cols))
				cached(nu, first, strip)
			}
		}
	})
	return half
}
