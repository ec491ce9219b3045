package linalg

import (
	"math"
	"slices"
)

// share cuts a task into parts that each pack for themselves, so that threads meet only at the end.
// Where tiles of c alone would be too small to repay their packing, it cuts the sum as well, and adds
// the partial sums in a fixed order.
func (e engine) share(p task, flops float64) {
	// Threads that have more get several parts, which evens out their loads. Among many, the slowest matters more.
	partFlops := 1e8
	if e.workers > fewThreads {
		partFlops = 6e6
	}
	m, n, k := p.size()
	parts := e.workers * max(1, int(min(4, flops/partFlops/float64(e.workers))))
	depth := p.depth(e.workers)
	var sums operand
	if depth > 1 {
		s := sumsScratch.borrow()
		defer s.release()
		if p.c.single {
			sums = operandOf(padded[float32](s, (depth-1)*m, n))
		} else {
			sums = operandOf(padded[float64](s, (depth-1)*m, n))
		}
	}
	width := e.stripWidth()
	if p.single() {
		width *= 2
	}
	var tiles []tile
	if p.lower {
		tiles = cutTriangle(n, parts/depth, width)
	} else {
		tiles = cutRectangle(m, n, parts/depth, width)
	}
	if e.workers > fewThreads && len(tiles)*depth > e.workers {
		tiles = taper(tiles, ceilDiv(e.workers, depth), width)
	}
	e.each(len(tiles)*depth, func(i int) {
		t, layer := tiles[i/depth], i%depth
		lo, hi := split(k, lineLength, depth, layer)
		q := p.part(t.top, t.left, lo, t.rows, t.cols, hi-lo)
		if q.lower = p.lower && q.diagonal+1 < t.cols; layer > 0 {
			q.beta, q.c = 0, sums.view(N, (layer-1)*m+t.top, t.left, t.rows, t.cols)
		}
		e.perform(&q)
	})
	if depth > 1 {
		e.addSums(&p, &sums)
	}
}

// mostSums bounds the elements in all partial sums of a product.
const mostSums = 1 << 22

// depth returns into how many layers so many threads cut the sum.
func (p *task) depth(workers int) int {
	const (
		goodTile   = 1 << 16 // elements of c; a smaller tile spends too much on reading a and b
		leastTerms = 256     // in a layer, or its partial sum costs more than that
	)
	m, n, k := p.size()
	area := max(m*n, 1)
	if p.lower {
		area = ceilDiv(area, 2)
	}
	depth := max(1, min(workers, workers*goodTile/area, k/leastTerms, 2*k/max(m, n, 1), mostSums/max(m*n, 1)))
	return workers / ceilDiv(workers, depth) // so that the tiles of all layers are a round of the threads
}

// tile is a part of c.
type tile struct{ top, left, rows, cols int }

// taper puts the largest tiles first, and halves those of the threads' last round, twice. So the threads end together.
func taper(tiles []tile, round, width int) []tile {
	slices.SortStableFunc(tiles, func(a, b tile) int { return b.rows*b.cols - a.rows*a.cols })
	for range 2 {
		first := max(0, len(tiles)-round)
		last := slices.Clone(tiles[first:])
		tiles = tiles[:first]
		for _, t := range last {
			tiles = append(tiles, t.halves(width)...)
		}
	}
	return tiles
}

// halves cuts a tile across its longer side, at whole panels or strips, if it has two.
func (t tile) halves(width int) []tile {
	if _, cols := split(t.cols, width, 2, 0); t.cols >= 2*width && t.cols >= t.rows {
		return []tile{{t.top, t.left, t.rows, cols}, {t.top, t.left + cols, t.rows, t.cols - cols}}
	}
	if _, rows := split(t.rows, panelRows, 2, 0); t.rows >= 8*panelRows {
		return []tile{{t.top, t.left, rows, t.cols}, {t.top + rows, t.left, t.rows - rows, t.cols}}
	}
	return []tile{t}
}

// cutRectangle cuts an m × n matrix into so many tiles or a few less, at whole panels and strips.
func cutRectangle(m, n, parts, width int) (tiles []tile) {
	const packing = 24 // an element of b is packed in the time of so many products, and one of a read in half of it
	down, least := 1, math.MaxInt
	for d := 1; d <= parts; d++ {
		rows, cols := min(m, roundUp(ceilDiv(m, d), panelRows)), min(n, roundUp(ceilDiv(n, parts/d), width))
		if cost := (rows + packing) * (cols + packing/2); cost < least {
			down, least = d, cost
		}
	}
	across := parts / down
	for t := range down * across {
		top, bottom := split(m, panelRows, down, t%down)
		left, right := split(n, width, across, t/down)
		if top < bottom && left < right {
			tiles = append(tiles, tile{top, left, bottom - top, right - left})
		}
	}
	return tiles
}

// cutTriangle covers a lower triangle with at most so many tiles of about equal work. They are bands of
// rows, which are cut across too when there are so many that they would be thin.
func cutTriangle(n, parts, width int) (tiles []tile) {
	const mostBands = 4
	bands := parts
	if parts > mostBands {
		bands = int(math.Sqrt(2 * float64(parts)))
	}
	// A band has work for a whole number of tiles: the more, the further down it lies.
	for band, done := 0, 0; band < bands; band++ {
		upTo := band + 1 + (parts-bands)*band*(band+1)/max(1, (bands-1)*bands)
		top, _ := splitTriangle(n, panelRows, parts, done)
		_, bottom := splitTriangle(n, panelRows, parts, upTo-1)
		for t, count := 0, upTo-done; t < count && top < bottom; t++ {
			left, right := split((top+bottom)/2, width/2, count, t)
			if t == count-1 {
				right = bottom
			}
			if left < right {
				tiles = append(tiles, tile{top, left, bottom - top, right - left})
			}
		}
		done = upTo
	}
	return tiles
}

// addSums adds to c the partial sums, which lie one below the other.
func (e engine) addSums(p *task, sums *operand) {
	const rows = 4 // of a part; a triangle's rows differ in length
	m := p.c.rows
	e.limit(moveFlops*float64(sums.rows*sums.cols)).each(ceilDiv(m, rows), func(part int) {
		for i := part * rows; i < min(m, (part+1)*rows); i++ {
			for r := i; r < sums.rows; r += m {
				if sums.single {
					e.single().axpy(1, typed[float32](sums).Row(r)[:p.covered(i)], typed[float32](&p.c).Row(i))
				} else {
					e.axpy(1, typed[float64](sums).Row(r)[:p.covered(i)], typed[float64](&p.c).Row(i))
				}
			}
		}
	})
}
