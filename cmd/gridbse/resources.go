package main

import (
	"cmp"
	"runtime"
	"runtime/debug"

	"github.com/spf13/pflag"

	"gridbse/pipeline"
)

const (
	// maxThreads keeps a slip of the finger from exhausting the system's threads.
	maxThreads = 1024

	// gcPercent is low because the heap is a few large arrays without pointers:
	// a collection costs next to nothing, while the default would double the peak.
	gcPercent = 10
)

// resources is what the process may use. Zero means all there is.
type resources struct {
	threads   int
	maxMemory int64
	quiet     bool
}

func (r *resources) addFlags(flags *pflag.FlagSet) {
	flags.Var(counting(&r.threads), "threads", "number of threads (default: all cores allowed)")
	flags.Var(byteSize(&r.maxMemory), "max-memory", "limit on the peak memory, such as 4GiB (default: all memory allowed)")
	flags.BoolVarP(&r.quiet, "quiet", "q", false, "no progress; warnings and errors still show")
}

// apply sets the runtime's limits, which hold for the whole process, and returns the memory limit.
func (r *resources) apply() int64 {
	if r.threads > 0 {
		runtime.GOMAXPROCS(min(r.threads, maxThreads))
	}
	limit := cmp.Or(r.maxMemory, pipeline.AvailableMemory())
	debug.SetGCPercent(gcPercent)
	debug.SetMemoryLimit(limit - limit/16)
	return limit
}
