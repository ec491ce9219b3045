package pages

import (
	"os"
	"syscall"
	"unsafe"
)

// adviseHugePages asks the system to back a large array with huge pages. Page
// faults are otherwise a large share of a run, most of all in a virtual machine.
func adviseHugePages(bytes []byte) {
	if len(bytes) < leastAdvised {
		return
	}
	page := uintptr(os.Getpagesize())
	// It is only advice: a system without huge pages refuses it, and nothing is lost.
	_ = syscall.Madvise(bytes[-uintptr(unsafe.Pointer(&bytes[0]))%page:], syscall.MADV_HUGEPAGE)
}
