package store

import (
	"gridbse/internal/arith/linalg"
	"gridbse/internal/arith/par"
)

// partner is a function μ whose pair with some ν is listed, and the column of that pair.
type partner struct{ mu, pair int32 }

// listPartners returns the partners of each function, by rising μ.
func listPartners(functions int, pairs []Pair) [][]partner {
	counts, all := make([]int, functions), make([]partner, 4*len(pairs))
	for _, p := range pairs {
		if counts[p.Mu]++; p.Mu != p.Nu {
			counts[p.Nu]++
		}
	}
	unsorted, lists := make([][]partner, functions), make([][]partner, functions)
	for nu, n := range counts {
		unsorted[nu], lists[nu], all = all[:0:n], all[n:n:2*n], all[2*n:]
	}
	for i, p := range pairs {
		if unsorted[p.Nu] = append(unsorted[p.Nu], partner{p.Mu, int32(i)}); p.Mu != p.Nu {
			unsorted[p.Mu] = append(unsorted[p.Mu], partner{p.Nu, int32(i)})
		}
	}
	// Being partners is mutual, so turning the lists round sorts them.
	for mu, list := range unsorted {
		for _, p := range list {
			lists[p.mu] = append(lists[p.mu], partner{int32(mu), p.pair})
		}
	}
	return lists
}

const (
	stripBytes = 256 // of the vectors that the product kernels take at once, side by side
	// mostOrbitals are transformed at once. More would gain nothing, and take memory.
	mostOrbitals = 96
)

// BatchRows returns the number of vectors in a Batch. Many threads get several strips, so that
// they meet less often, as long as that is a small part of L.
func BatchRows(rank int, elementBytes int64) int {
	const threadsToAStrip, leastBatches = 4, 8
	strip := stripBytes / int(elementBytes)
	return min(rank, strip*max(1, min(par.Workers()/threadsToAStrip, rank/strip/leastBatches)))
}

// BatchBytes returns the memory of a Batch that transforms so many orbitals at once.
func BatchBytes(functions, pairs, rank, orbitals int, elementBytes int64) int64 {
	turnedAndHalf := int64(BatchRows(rank, elementBytes)) * int64(pairs+functions*orbitals) * elementBytes
	gathered := int64(functions) * (stripBytes + int64(min(orbitals, mostOrbitals))*elementBytes)
	const partnerBytes = 32 // for each pair, in listPartners
	return turnedAndHalf + int64(min(par.Workers(), functions))*gathered + partnerBytes*int64(pairs)
}

// Batch transforms a block of vectors, with arithmetic in E. It lays the vectors side by side,
// so that the index of the vector runs fastest. A sum over the partners of one function is then a
// matrix product of whole rows: no vector is unpacked, no negligible pair is multiplied, and the
// threads share all that is large.
type Batch[E linalg.Float] struct {
	memory   *BatchMemory
	partners [][]partner
	turned   linalg.Mat[E] // pairs × vectors
}

// BatchMemory serves one Batch after another, of either precision. The zero value is ready.
type BatchMemory struct {
	turned, half buffer
	gathered     []buffer // for each worker
}

// NewBatch returns the batch of a block of v's vectors. It ends the one that had the memory before.
func NewBatch[E linalg.Float](memory *BatchMemory, v *Vectors, block linalg.Mat[E]) Batch[E] {
	b := Batch[E]{memory, v.partners(), reuse[E](&memory.turned, block.Cols, block.Rows)}
	linalg.Transpose(b.turned, block)
	if len(memory.gathered) < par.Workers() {
		memory.gathered = make([]buffer, par.Workers())
	}
	return b
}

// Half returns Σ columns(μ, i)·Lᵣ(μν) in row ν, column i·vectors + r, for orbitals
// that are the columns of an N × o matrix. It is valid until the next call.
func (b Batch[E]) Half(columns linalg.Mat[E]) linalg.Mat[E] {
	n, o, vectors, strip := columns.Rows, columns.Cols, b.turned.Cols, stripBytes/linalg.Size[E]()
	half := reuse[E](&b.memory.half, n, o*vectors)
	strips := (vectors + strip - 1) / strip
	par.For(n*strips, func(worker, task int) {
		nu, first := task%n, task/n*strip
		list, width := b.partners[nu], min(strip, vectors-first)
		space := reuse[E](&b.memory.gathered[worker], n, strip+min(o, mostOrbitals)).Data
		elements := linalg.Wrap(len(list), width, space)
		for k, p := range list {
			copy(space[k*width:(k+1)*width], b.turned.Data[int(p.pair)*vectors+first:])
		}
		for i := 0; i < o; i += mostOrbitals {
			count := min(mostOrbitals, o-i)
			coefficients := partnerRows(columns.View(0, i, n, count), list, space[n*strip:])
			out := linalg.Wrap(o, vectors, half.Row(nu)).View(i, first, count, width)
			linalg.GemmSerial(linalg.T, linalg.N, 1, coefficients, elements, 0, out)
		}
	})
	return half
}

// partnerRows returns the rows of m that belong to the partners: in place if they adjoin, or else copied to space.
func partnerRows[E linalg.Float](m linalg.Mat[E], list []partner, space []E) linalg.Mat[E] {
	if n := len(list); n > 0 && int(list[n-1].mu-list[0].mu) == n-1 {
		return m.RowRange(int(list[0].mu), int(list[0].mu)+n)
	}
	for k := 0; k < len(list); {
		end := k + 1
		for m.Stride == m.Cols && end < len(list) && list[end].mu == list[end-1].mu+1 {
			end++
		}
		copy(space[k*m.Cols:end*m.Cols], m.Data[int(list[k].mu)*m.Stride:])
		k = end
	}
	return linalg.Wrap(len(list), m.Cols, space)
}
