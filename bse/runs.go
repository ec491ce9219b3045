package bse

import (
	"slices"
	"sort"
)

// run is the part of an ascending list of one channel's pairs that has one occupied orbital.
type run struct {
	occupied int
	first    int   // its place in the list
	virtuals []int // ascending
}

// reach returns the number of virtual orbitals up to the run's last.
func (r run) reach() int { return r.virtuals[len(r.virtuals)-1] + 1 }

func splitRuns(pairs []int, virtual int) []run {
	var runs []run
	for first := 0; first < len(pairs); {
		r := run{occupied: pairs[first] / virtual, first: first}
		end := sort.SearchInts(pairs, (r.occupied+1)*virtual)
		for _, pair := range pairs[first:end] {
			r.virtuals = append(r.virtuals, pair%virtual)
		}
		runs, first = append(runs, r), end
	}
	return runs
}

// couple is a run and one that does not come after it: a block of a lower triangle.
type couple [2]run

func (c couple) reach() int { return max(c[0].reach(), c[1].reach()) }

// couplesByReach returns all couples, those that reach furthest first.
func couplesByReach(runs []run) []couple {
	var list []couple
	for k, left := range runs {
		for _, right := range runs[:k+1] {
			list = append(list, couple{left, right})
		}
	}
	slices.SortStableFunc(list, func(a, b couple) int { return b.reach() - a.reach() })
	return list
}

// triangle returns the number of elements in the first n rows of a lower triangle.
func triangle(n int) int { return n * (n + 1) / 2 }

// packedIndex returns the place of element (a, b) of a symmetric matrix in its lower triangle.
func packedIndex(a, b int) int { return triangle(max(a, b)) + min(a, b) }
