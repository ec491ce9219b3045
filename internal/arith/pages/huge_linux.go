package pages

import (
	"os"
	"syscall"
	"unsafe"
)

// adviseHugePages asks the system to back a large array with huge pages. Page
// faults are otherwise a large share of a run, most of all in a virtual machine.
func adviseHugePages(data []float64) {
	if len(data) < leastAdvised {
		return
	}
	bytes := unsafe.Slice((*byte)(unsafe.Pointer(&data[0])), 8*len(data))
	page := uintptr(os.Getpagesize())
	// It is only advice: a system without huge pages refuses it, and nothing is lost.
	_ = syscall.Madvise(bytes[-uintptr(unsafe.Pointer(&data[0]))%page:], syscall.MADV_HUGEPAGE)
}
