package bse

import (
	"runtime"
	"testing"

	"gridbse/internal/arith/par"
	"gridbse/internal/testkit/fixture"
	"gridbse/internal/testkit/must"
)

// The sizes of anthracene, pentacene and C₆₀ in cc-pVDZ at the loosest accuracy.
var (
	anthracene = shape{functions: 246, orbitals: 246, occupied: []int{47}, rank: 1623, functionPairs: 23400}
	pentacene  = shape{functions: 378, orbitals: 378, occupied: []int{73}, rank: 2494, functionPairs: 41400}
	fullerene  = shape{functions: 840, orbitals: 840, occupied: []int{180}, rank: 5543, functionPairs: 219300}
)

func TestLayoutFollowsTheBudget(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(2))
	defer par.Hold()()
	for _, c := range []struct {
		shape
		opts Options
		want layout
	}{
		{anthracene, Options{}, layout{exchange: localForm}},
		{anthracene, Options{Window: &Window{High: 0.2}}, layout{exchange: storedForm}},
		{anthracene, Options{Frozen: 14}, layout{exchange: storedForm}},
		{anthracene, Options{Frozen: 14, MaxMemory: 200 << 20}, layout{}},
		{pentacene, Options{Scratch: "folder"}, layout{exchange: localForm}},
		{pentacene, Options{Scratch: "folder", MaxMemory: 650 << 20}, layout{exchange: localForm, directOnDisk: true}},
		{pentacene, Options{Scratch: "folder", MaxMemory: 330 << 20}, layout{directOnDisk: true, factorsOnDisk: true}},
		{pentacene, Options{MaxMemory: 750 << 20}, layout{exchange: localForm, compressDirect: true}},
		{fullerene, Options{Frozen: 60, MaxMemory: 7 << 30}, layout{exchange: localForm}},
	} {
		c.opts.Model, c.opts.Tolerance = GWBSE, fixture.Fast
		costs := must.Get(newCosts(c.shape, c.opts, 0))(t)
		costs.own = costs.element
		got := costs.choose(costs.likely())
		must.Succeed(t, costs.check(got))
		if got.kept, got.terms, got.domains = [2]int{}, [2]int{}, [2]int{}; got != c.want {
			t.Errorf("%d functions in %d MiB: layout %+v, want %+v", c.functions, c.opts.MaxMemory>>20, got, c.want)
		}
	}
}

func TestManyThreadsTakeLittleMoreMemory(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	sizes := Sizes{Functions: pentacene.functions, Occupied: pentacene.occupied[0], Rank: pentacene.rank, Pairs: pentacene.functionPairs}
	var peaks []float64
	for _, threads := range []int{2, 128} {
		runtime.GOMAXPROCS(threads)
		peaks = append(peaks, float64(must.Get(Estimate(sizes, Options{Model: GWBSE, Tolerance: fixture.Fast}))(t).PeakBytes))
	}
	t.Log(peaks)
	if peaks[1] > 2*peaks[0] {
		t.Errorf("128 threads take %.0f MiB, and two take %.0f", peaks[1]/(1<<20), peaks[0]/(1<<20))
	}
}
