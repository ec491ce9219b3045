// Package par spreads loops over the threads that GOMAXPROCS allows.
package par

import (
	"context"
	"sync"
	"sync/atomic"
)

// For calls body once for each i in [0, n), handing out the indices in order.
// No two calls with the same worker, a number below Workers, overlap, so it can
// index scratch space. A panic in body is raised again in the caller.
func For(n int, body func(worker, i int)) {
	workers := min(Workers(), n)
	if workers <= 1 {
		for i := range n {
			body(0, i)
		}
		return
	}
	var (
		next     atomic.Int64
		finished atomic.Int64
		group    sync.WaitGroup
		panicked atomic.Pointer[any]
	)
	work := func(worker int) {
		defer func() {
			if r := recover(); r != nil {
				next.Store(int64(n))
				panicked.Store(&r)
			}
		}()
		for i := int(next.Add(1)) - 1; i < n; i = int(next.Add(1)) - 1 {
			body(worker, i)
		}
	}
	group.Add(workers - 1)
	for w := 1; w < workers; w++ {
		start(func() {
			work(w)
			group.Done()
			finished.Add(1)
		})
	}
	work(0)
	poll(func() bool { return int(finished.Load()) == workers-1 })
	group.Wait()
	if r := panicked.Load(); r != nil {
		panic(*r)
	}
}

// ForContext is For that skips the remaining indices once ctx is done, and returns ctx's error.
func ForContext(ctx context.Context, n int, body func(worker, i int)) error {
	For(n, func(worker, i int) {
		if ctx.Err() == nil {
			body(worker, i)
		}
	})
	return ctx.Err()
}
