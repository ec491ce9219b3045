package gw

import (
	"context"

	"gridbse/internal/arith/linalg"
	"gridbse/internal/physics/reference"
	"gridbse/internal/storage/store"
)

// tileOrbitals is the number of orbitals in G whose poles make one tile.
const tileOrbitals = 96

// tile is some of the poles of one channel's self-energy, Σ_pq(ω) = Σₓ amplitudes(p, x)·amplitudes(q, x)/(ω − places(x)).
// There is a pole for each orbital r of G and each mode m, at εᵣ − Ωₘ if r is occupied and else at εᵣ + Ωₘ.
type tile[E linalg.Float] struct {
	channel    int
	places     []float64
	amplitudes linalg.Mat[E] // active orbitals × poles, Σₗ Lₗ(pr)·wₘ(l)
}

// tilePoles returns the most poles in a tile.
func (p plan) tilePoles() int {
	return tileOrbitals * store.BatchRows(p.batch, p.place.ElementBytes())
}

// amplitudesCost counts the modes, a batch of their sums over the Cholesky vectors, its transform, and one tile.
func (p plan) amplitudesCost(poles int) cost {
	size, channels := p.place.ElementBytes(), len(p.Occupied)
	c := cost{memory: 8*int64(poles*p.Rank) + store.BatchBytes(p.Functions, p.Pairs, p.batch, tileOrbitals, size)}
	c.memory += size * int64(p.batch*(p.Pairs+p.Rank)+p.orbitals*(p.tilePoles()+2*channels*p.Functions))
	if p.OnDisk {
		c.memory += size * 2 * store.CombinedFromDisk * int64(p.Pairs)
	}
	c.flops = 2 * float64(poles) * (float64(p.Rank)*float64(p.Pairs) + float64(channels*p.orbitals)*float64(2*p.Pairs+p.orbitals*p.Functions))
	return c
}

// eachTile visits all the poles of the self-energy of g, which holds the active orbitals and the
// energies of G. It sums the Cholesky vectors for a batch of modes, over the basis functions, and
// transforms those sums: so it needs the vectors only block by block, and never over the orbitals.
func (j *job[E]) eachTile(ctx context.Context, g reference.Reference, m modes, progress func(done float64), visit func(tile[E])) error {
	count, n := len(m.energies), j.orbitals
	orbitals, columns := make([]linalg.Mat[E], len(g)), make([][]linalg.Mat[E], len(g))
	for s, c := range g {
		orbitals[s] = linalg.As[E](c.Orbitals)
		for r := 0; r < n; r += tileOrbitals {
			columns[s] = append(columns[s], store.Columns[E](c.Orbitals.RowRange(r, min(r+tileOrbitals, n))))
		}
	}
	var memory store.BatchMemory
	width := min(j.tilePoles()/tileOrbitals, count)
	places, amplitudes := make([]float64, width*tileOrbitals), linalg.Fresh[E](n, width*min(tileOrbitals, n)).Data
	return j.eachBatch(ctx, m, func(first int, sums linalg.Mat[E]) error {
		for lo := 0; lo < sums.Rows && ctx.Err() == nil; lo += width {
			hi := min(lo+width, sums.Rows)
			transform := store.NewBatch[E](&memory, j.vectors, sums.RowRange(lo, hi))
			for s, c := range g {
				for i, group := range columns[s] {
					t := tile[E]{channel: s, places: places[:0]}
					for r := range group.Cols {
						t.places = appendPlaces(t.places, c, i*tileOrbitals+r, m.energies[first+lo:first+hi])
					}
					t.amplitudes = linalg.Wrap(n, len(t.places), amplitudes)
					linalg.Gemm(linalg.N, linalg.N, 1, orbitals[s], transform.Half(group), 0, t.amplitudes)
					visit(t)
				}
			}
			progress(float64(first+hi) / float64(count))
		}
		return ctx.Err()
	})
}

// appendPlaces appends the poles that orbital r of G makes with modes of the given energies.
func appendPlaces(places []float64, g reference.Channel, r int, energies []float64) []float64 {
	sign := 1.0
	if r < g.Occupied {
		sign = -1
	}
	for _, energy := range energies {
		places = append(places, g.Energies[r]+sign*energy)
	}
	return places
}

// eachBatch visits the sums Σₗ wₘ(l)·Lₗ(μν) of a batch of modes at a time.
func (j *job[E]) eachBatch(ctx context.Context, m modes, visit store.Visit[E]) error {
	count := len(m.energies)
	buffer := linalg.Fresh[E](min(j.batch, count), j.Pairs)
	defer store.Hold(buffer).Release()
	for first := 0; first < count; first += j.batch {
		sums := buffer.RowRange(0, min(j.batch, count-first))
		if err := store.Combine(ctx, j.vectors, m.vectors.RowRange(first, first+sums.Rows), sums, !j.place.Single); err != nil {
			return err
		}
		if err := visit(first, sums); err != nil {
			return err
		}
	}
	return nil
}
