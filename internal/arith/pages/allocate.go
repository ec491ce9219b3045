package pages

import "unsafe"

// allocate is the runtime's allocator, which can hand out collected memory that is not
// cleared; make cannot. The runtime keeps its name and signature for outside callers
// (go.dev/issue/67401). A nil layout means that the memory holds no pointers.
//
//go:linkname allocate runtime.mallocgc
func allocate(size uintptr, layout unsafe.Pointer, zeroed bool) unsafe.Pointer
