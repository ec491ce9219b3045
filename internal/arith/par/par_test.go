package par

import (
	"context"
	"errors"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"
)

func TestForVisitsEachIndexOnceAndWorkersDoNotOverlap(t *testing.T) {
	for _, n := range []int{0, 1, 2, 1000} {
		visits, busy := make([]int, n), make([]atomic.Bool, Workers())
		For(n, func(worker, i int) {
			if busy[worker].Swap(true) {
				t.Errorf("worker %d runs twice at once", worker)
			}
			visits[i]++
			busy[worker].Store(false)
		})
		if slices.ContainsFunc(visits, func(count int) bool { return count != 1 }) {
			t.Errorf("n = %d: visits %v", n, visits)
		}
	}
}

func TestPanicReachesTheCaller(t *testing.T) {
	defer func() {
		if got := recover(); got != "broken" {
			t.Errorf("recovered %v", got)
		}
	}()
	For(100, func(_, _ int) { panic("broken") })
}

func TestForContextStops(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	var calls atomic.Int64
	err := ForContext(ctx, 100*Workers(), func(_, _ int) {
		calls.Add(1)
		cancel()
	})
	if !errors.Is(err, context.Canceled) || calls.Load() > int64(Workers()) {
		t.Errorf("%d calls, error %v", calls.Load(), err)
	}
}

// The pauses straddle the patience, so helpers are claimed just as they give up.
func TestNestedAndConcurrentLoopsLoseNoTask(t *testing.T) {
	const callers, rounds, n = 4, 100, 5
	var calls atomic.Int64
	var group sync.WaitGroup
	for range callers {
		group.Go(func() {
			for round := range rounds {
				For(n, func(int, int) { For(n, func(int, int) { calls.Add(1) }) })
				time.Sleep(patience * time.Duration(round%5) / 2)
			}
		})
	}
	group.Wait()
	if got := calls.Load(); got != callers*rounds*n*n {
		t.Errorf("%d calls, want %d", got, callers*rounds*n*n)
	}
}
