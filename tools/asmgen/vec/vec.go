// Package vec lets one generator emit a kernel for AVX2 and AVX-512, in float64 and float32.
package vec

import (
	"fmt"
	"math"
	"strings"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// ISA is a vector instruction set. Its kernels name vector registers by number,
// and leave K1 (AVX-512) or register 15 (AVX2) to the mask while they use one.
type ISA struct {
	Name  string // suffix of the generated functions
	Lanes int    // elements in a register
	Size  int    // bytes in an element
	masks Mem    // AVX2 only: a register of ones, then one of zeros
}

// Begin starts a generated file, and returns the instruction sets to emit for, in float64.
func Begin() []ISA {
	ConstraintExpr("!noasm")
	masks := GLOBL("laneMasks", RODATA|NOPTR)
	for i := range 8 {
		DATA(8*i, U64(math.MaxUint64*uint64(1-i/4)))
	}
	return []ISA{{"AVX2", 4, 8, masks}, {Name: "AVX512", Lanes: 8, Size: 8}}
}

// Single returns s for float32.
func (s ISA) Single() ISA { return ISA{s.Name + "F32", 2 * s.Lanes, 4, s.masks} }

// Element returns the Go type of an element.
func (s ISA) Element() string { return choose(s, "float64", "float32") }

// Shift returns the logarithm of the size of an element.
func (s ISA) Shift() U8 { return choose[U8](s, 3, 2) }

// Func starts the function name+s.Name, whose pointer arguments do not escape.
// In the signature, $E stands for the element.
func (s ISA) Func(name, signature string) {
	TEXT(name+s.Name, NOSPLIT, strings.ReplaceAll(signature, "$E", s.Element()))
	Pragma("noescape")
}

// End ends a function.
func End() {
	VZEROUPPER()
	RET()
}

// Bytes returns the size of a register.
func (s ISA) Bytes() int { return s.Size * s.Lanes }

// Wide reports whether s is AVX-512.
func (s ISA) Wide() bool { return s.Bytes() == 64 }

// V returns vector register i at full width.
func (s ISA) V(i int) reg.Register { return Sized(i, s.Bytes()/8) }

// Sized returns the first 2, 4 or 8 float64 lanes of vector register i.
func Sized(i, lanes int) reg.Register {
	spec := map[int]reg.Spec{2: reg.S128, 4: reg.S256, 8: reg.S512}[lanes]
	return reg.Vector.Lookup(reg.Index(i), spec)
}

// Zero clears register i.
func (s ISA) Zero(i int) { VXORPD(Sized(i, 2), Sized(i, 2), Sized(i, 2)) }

// SetMask selects the first n lanes, 0 ≤ n ≤ s.Lanes, for masked loads and stores.
func (s ISA) SetMask(n reg.Register) {
	t := GP64()
	if s.Wide() {
		XORQ(t, t)
		BTSQ(n, t)
		DECQ(t)
		KMOVW(t.As32(), reg.K1)
		return
	}
	table := GP64()
	LEAQ(s.masks, table)
	MOVQ(n, t)
	NEGQ(t)
	VMOVUPD(Mem{Base: table, Index: t, Scale: uint8(s.Size), Disp: 32}, s.V(15))
}

// Load reads register i from memory; if masked, the lanes outside the mask become zero.
func (s ISA) Load(m Mem, i int, masked bool) {
	switch {
	case !masked:
		VMOVUPD(m, s.V(i))
	case s.Wide():
		choose(s, VMOVUPD_Z, VMOVUPS_Z)(m, reg.K1, s.V(i))
	default:
		choose(s, VMASKMOVPD, VMASKMOVPS)(m, s.V(15), s.V(i))
	}
}

// Store writes register i to memory; if masked, only the lanes in the mask.
func (s ISA) Store(i int, m Mem, masked bool) {
	switch {
	case !masked:
		VMOVUPD(s.V(i), m)
	case s.Wide():
		choose(s, VMOVUPD, VMOVUPS)(s.V(i), reg.K1, m)
	default:
		choose(s, VMASKMOVPD, VMASKMOVPS)(s.V(i), s.V(15), m)
	}
}

// ClearUnmasked zeroes the lanes of register i that lie outside the mask.
func (s ISA) ClearUnmasked(i int) {
	if s.Wide() {
		choose(s, VMOVAPD_Z, VMOVAPS_Z)(s.V(i), reg.K1, s.V(i))
	} else {
		VANDPD(s.V(15), s.V(i), s.V(i))
	}
}

// Sweep emits a loop over n elements, once in a function. It calls body to emit
// the work on one register's worth at the address that at gives for a base
// pointer: for each slot below unroll, then for single registers, then masked.
func (s ISA) Sweep(n reg.Register, unroll int, body func(slot int, at func(base reg.Register) Mem, masked bool)) {
	i := GP64()
	XORQ(i, i)
	at := func(slot int) func(reg.Register) Mem {
		return func(base reg.Register) Mem {
			return Mem{Base: base, Index: i, Scale: uint8(s.Size), Disp: slot * s.Bytes()}
		}
	}
	steps := []int{unroll, 1}
	if unroll == 1 {
		steps = steps[:1]
	}
	for _, step := range steps {
		While(fmt.Sprint("sweep", step), n, step*s.Lanes, func() {
			for slot := range step {
				body(slot, at(slot), false)
			}
			ADDQ(U8(step*s.Lanes), i)
		})
	}
	TESTQ(n, n)
	JZ(LabelRef("swept"))
	s.SetMask(n)
	body(0, at(0), true)
	Label("swept")
}

// While emits "for n ≥ step { body; n -= step }".
func While(label string, n reg.Register, step int, body func()) {
	CMPQ(n, U8(step))
	JLT(LabelRef(label + "_end"))
	Label(label)
	body()
	SUBQ(U8(step), n)
	CMPQ(n, U8(step))
	JGE(LabelRef(label))
	Label(label + "_end")
}
