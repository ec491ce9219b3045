package par

import (
	"runtime"
	"sync/atomic"
	"time"
)

// patience is how long a thread polls before it sleeps. Loops often follow one
// another closely, and waking a thread can take longer than a short loop.
const patience = 300 * time.Microsecond

var (
	// idle counts the polling helpers to which no task has been promised.
	idle  atomic.Int64
	tasks = make(chan func(), 1024)
)

// start runs task on a helper that is still polling, or else on a new one.
func start(task func()) {
	if claim() {
		tasks <- task
		return
	}
	go help(task)
}

// claim takes one off the idle helpers, if there is one.
func claim() bool {
	for n := idle.Load(); n > 0; n = idle.Load() {
		if idle.CompareAndSwap(n, n-1) {
			return true
		}
	}
	return false
}

// help runs task, and then any that come in time.
func help(task func()) {
	for task != nil {
		task()
		task = await()
	}
}

// await returns the next task, or nil if none comes in time.
func await() (task func()) {
	idle.Add(1)
	received := poll(func() bool {
		select {
		case task = <-tasks:
		default:
		}
		return task != nil
	})
	if received || claim() {
		return task
	}
	return <-tasks // every idle helper has been promised one
}

// poll reports whether done comes true within the patience.
func poll(done func() bool) bool {
	for begun := time.Now(); !done(); runtime.Gosched() {
		if time.Since(begun) > patience {
			return false
		}
	}
	return true
}
