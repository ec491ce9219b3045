package par

import (
	"context"
	"errors"
	"reflect"
	"runtime"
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

func TestNestedAndConcurrentLoopsLoseNoTask(t *testing.T) {
	const callers, rounds, n = 4, 100, 5
	var calls atomic.Int64
	var group sync.WaitGroup
	for range callers {
		group.Go(func() {
			for range rounds {
				For(n, func(int, int) { For(n, func(int, int) { calls.Add(1) }) })
			}
		})
	}
	group.Wait()
	if got := calls.Load(); got != callers*rounds*n*n {
		t.Errorf("%d calls, want %d", got, callers*rounds*n*n)
	}
}

func TestWorkersStayFixedWhileHeld(t *testing.T) {
	defer func(before int) {
		runtime.GOMAXPROCS(before)
		Hold()()
	}(runtime.GOMAXPROCS(2))
	release := Hold()
	scratch := make([]int, Workers())
	for _, threads := range []int{7, 1, 5} {
		runtime.GOMAXPROCS(threads)
		Hold()() // another run comes and goes
		For(100, func(worker, _ int) {
			scratch[worker]++
			runtime.Gosched()
		})
		if Workers() != 2 {
			t.Errorf("%d workers after GOMAXPROCS(%d)", Workers(), threads)
		}
	}
	release()
	defer Hold()()
	if Workers() != 5 {
		t.Errorf("the next run has %d workers, want 5", Workers())
	}
}

func TestPredictionOfARecordedRun(t *testing.T) {
	var now time.Duration
	r, stop := Record(8, func() time.Duration { return now })
	now += time.Second
	For(Workers(), func(_, i int) { now += time.Duration(1+i/7) * time.Second })
	For(2, func(int, int) { For(4, func(int, int) { now += time.Second }) })
	trace := r.Cut()
	stop()
	for cores, want := range map[int]time.Duration{1: 1 + 9 + 8, 2: 1 + 5 + 4, 8: 1 + 2 + 1} {
		if got := trace.Predict(cores).Round(time.Millisecond); got != want*time.Second {
			t.Errorf("%d cores take %v, want %v", cores, got, want*time.Second)
		}
	}
}

func TestLeastTakesEachTaskFromTheRunThatWasNotDisturbed(t *testing.T) {
	loop := func(caller string, before time.Duration, tasks ...time.Duration) Loop {
		l := Loop{Caller: caller, Before: before}
		for _, task := range tasks {
			l.Tasks = append(l.Tasks, Trace{Serial: task})
		}
		return l
	}
	// The second run allocates between its two products, which cuts the serial stretch there in two.
	first := Trace{Serial: 4, Loops: []Loop{loop("product", 9, 1, 50), loop("sum", 6, 7, 7)}}
	second := Trace{Serial: 3, Loops: []Loop{loop("product", 2, 40, 1), loop("allocate", 5, 1, 1), loop("sum", 1, 7, 7)}}
	first.Least(second)
	if want := (Trace{Serial: 3, Loops: []Loop{loop("product", 2, 1, 1), loop("sum", 6, 7, 7)}}); !reflect.DeepEqual(first, want) {
		t.Errorf("got %v, want %v", first, want)
	}
}
