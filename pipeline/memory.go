package pipeline

import (
	"math"

	"github.com/KimMachineGun/automemlimit/memlimit"

	"gridbse/internal/arith/par"
)

// AvailableMemory returns the bytes that the process may use: the machine's
// memory, or the limit of its control group or its address space if that is lower.
func AvailableMemory() int64 {
	available := uint64(math.MaxInt64)
	for _, limit := range []memlimit.Provider{memlimit.FromSystem, memlimit.FromCgroup, fromAddressSpace} {
		if bytes, err := limit(); err == nil && bytes > 0 {
			available = min(available, bytes)
		}
	}
	return int64(available)
}

// A process holds more than its live arrays: the program, each thread's
// buffers, and the garbage that has not been collected yet.
const (
	programBytes = 32 << 20
	garbageShare = 8 // one part in this many of the live arrays
)

// threadBytes is a thread's buffers, which a small job never fills.
func (j *job) threadBytes() int64 {
	n := int64(j.functions())
	return min(512<<10+400*n*n, 8<<20)
}

func (j *job) fixedBytes() int64 { return programBytes + j.threadBytes()*int64(par.Workers()) }

func (j *job) processBytes(live int64) int64 { return j.fixedBytes() + live + live/garbageShare }

// heldBytes is what lives from stage to stage: the Cholesky vectors, the
// one-electron integrals and the orbitals.
func (j *job) heldBytes(rank, pairs int) int64 {
	n := int64(j.functions())
	return 8 * (int64(rank+1)*int64(pairs) + 8*n*n)
}

// budget returns the bytes that a stage may allocate beside heldBytes. It is never 0, which means no limit.
func (j *job) budget(rank, pairs int) int64 {
	live := (j.options.MaxMemory - j.fixedBytes()) / (garbageShare + 1) * garbageShare
	return max(live-j.heldBytes(rank, pairs), 1)
}
