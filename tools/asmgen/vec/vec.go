// Package vec lets one generator emit a float64 kernel for both AVX2 and AVX-512.
package vec

import (
	"fmt"
	"math"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// ISA is a vector instruction set. Its kernels name vector registers by number,
// and leave K1 (AVX-512) or register 15 (AVX2) to the mask while they use one.
type ISA struct {
	Name  string // suffix of the generated functions
	Lanes int    // float64 values in a register
	masks Mem    // AVX2 only: four lanes of ones, then four of zeros
}

// Begin starts a generated file, and returns the instruction sets to emit for.
func Begin() []ISA {
	ConstraintExpr("!noasm")
	masks := GLOBL("laneMasks", RODATA|NOPTR)
	for i := range 8 {
		DATA(8*i, U64(math.MaxUint64*uint64(1-i/4)))
	}
	return []ISA{{"AVX2", 4, masks}, {Name: "AVX512", Lanes: 8}}
}

// Func starts the function name+s.Name, whose pointer arguments do not escape.
func (s ISA) Func(name, signature string) {
	TEXT(name+s.Name, NOSPLIT, signature)
	Pragma("noescape")
}

// End ends a function.
func End() {
	VZEROUPPER()
	RET()
}

// Bytes returns the size of a register.
func (s ISA) Bytes() int { return 8 * s.Lanes }

// Wide reports whether s is AVX-512.
func (s ISA) Wide() bool { return s.Lanes == 8 }

// V returns vector register i at full width.
func (s ISA) V(i int) reg.Register { return Sized(i, s.Lanes) }

// Sized returns the first 2, 4 or 8 lanes of vector register i.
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
	VMOVUPD(Mem{Base: table, Index: t, Scale: 8, Disp: 32}, s.V(15))
}

// Load reads register i from memory; if masked, the lanes outside the mask become zero.
func (s ISA) Load(m Mem, i int, masked bool) {
	switch {
	case !masked:
		VMOVUPD(m, s.V(i))
	case s.Wide():
		VMOVUPD_Z(m, reg.K1, s.V(i))
	default:
		VMASKMOVPD(m, s.V(15), s.V(i))
	}
}

// Store writes register i to memory; if masked, only the lanes in the mask.
func (s ISA) Store(i int, m Mem, masked bool) {
	switch {
	case !masked:
		VMOVUPD(s.V(i), m)
	case s.Wide():
		VMOVUPD(s.V(i), reg.K1, m)
	default:
		VMASKMOVPD(s.V(i), s.V(15), m)
	}
}

// ClearUnmasked zeroes the lanes of register i that lie outside the mask.
func (s ISA) ClearUnmasked(i int) {
	if s.Wide() {
		VMOVAPD_Z(s.V(i), reg.K1, s.V(i))
	} else {
		VANDPD(s.V(15), s.V(i), s.V(i))
	}
}

// Sum leaves the sum of the lanes of register i in its first lane, and overwrites register spare.
func (s ISA) Sum(i, spare int) {
	if s.Wide() {
		VEXTRACTF64X4(U8(1), Sized(i, 8), Sized(spare, 4))
		VADDPD(Sized(spare, 4), Sized(i, 4), Sized(i, 4))
	}
	VEXTRACTF128(U8(1), Sized(i, 4), Sized(spare, 2))
	VADDPD(Sized(spare, 2), Sized(i, 2), Sized(i, 2))
	VUNPCKHPD(Sized(i, 2), Sized(i, 2), Sized(spare, 2))
	VADDSD(Sized(spare, 2), Sized(i, 2), Sized(i, 2))
}

// Sweep emits a loop over n elements, once in a function. It calls body to emit
// the work on one register's worth at the address that at gives for a base
// pointer: for each slot below unroll, then for single registers, then masked.
func (s ISA) Sweep(n reg.Register, unroll int, body func(slot int, at func(base reg.Register) Mem, masked bool)) {
	i := GP64()
	XORQ(i, i)
	at := func(slot int) func(reg.Register) Mem {
		return func(base reg.Register) Mem { return Mem{Base: base, Index: i, Scale: 8, Disp: slot * s.Bytes()} }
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
