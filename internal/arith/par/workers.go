package par

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// The host program, or Go itself when a cgroup's limit moves, may change GOMAXPROCS at any
// moment. Scratch space is sized by the number of workers, so that number is kept here.
var (
	workers atomic.Int64
	holding sync.Mutex
	holds   int
)

// Workers returns the number of threads that a loop may use: GOMAXPROCS, as it was
// at the last Hold that found no other open, or else at the first call.
func Workers() int {
	if workers.Load() == 0 {
		workers.CompareAndSwap(0, int64(runtime.GOMAXPROCS(0)))
	}
	return int(workers.Load())
}

// Hold fixes Workers until release is called. Every public entry point starts with
//
//	defer par.Hold()()
//
// Calls that overlap share the number that the first of them found.
func Hold() (release func()) {
	holding.Lock()
	defer holding.Unlock()
	if holds++; holds == 1 {
		workers.Store(int64(runtime.GOMAXPROCS(0)))
	}
	return func() {
		holding.Lock()
		defer holding.Unlock()
		holds--
	}
}
