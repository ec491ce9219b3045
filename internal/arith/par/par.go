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
	if r := recorder.Load(); r != nil {
		r.loop(n, workers, body)
		return
	}
	l := &loop{body: body, n: int64(n), workers: workers}
	l.open.Store(l.n)
	l.ended.Add(1)
	l.work(0)
	l.ended.Wait()
	if r := l.panicked.Load(); r != nil {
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

// Pieces calls body for each piece [lo, hi) of [0, n), all of the given length but for the last.
func Pieces(n, length int, body func(lo, hi int)) {
	For((n+length-1)/length, func(_, i int) { body(i*length, min((i+1)*length, n)) })
}

// loop is a running For. It ends with its last index, and does not wait for a worker that has yet to wake.
type loop struct {
	body       func(worker, i int)
	n          int64
	workers    int
	next, open atomic.Int64 // the index to hand out, and the number that are not done
	ended      sync.WaitGroup
	panicked   atomic.Pointer[any]
}

// work takes indices until there are none. The workers wake one another along a tree.
func (l *loop) work(worker int) {
	const branches = 4
	for w := branches*worker + 1; w <= branches*(worker+1) && w < l.workers && l.next.Load() < l.n; w++ {
		go l.work(w)
	}
	var taken int64
	defer func() {
		if r := recover(); r != nil {
			l.panicked.Store(new(r))
		}
		// Indices are left only if body has ended this goroutine.
		taken += max(0, l.n-l.next.Swap(l.n))
		if taken > 0 && l.open.Add(-taken) == 0 {
			l.ended.Done()
		}
	}()
	for i := l.next.Add(1) - 1; i < l.n; i = l.next.Add(1) - 1 {
		taken++
		l.body(worker, int(i))
	}
}
