package vec

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// choose returns the form of an instruction for the element of s.
func choose[F any](s ISA, double, single F) F {
	if s.Size == 4 {
		return single
	}
	return double
}

// FMA adds x·y to sum. Only x may lie in memory.
func (s ISA) FMA(x, y, sum Op) { choose(s, VFMADD231PD, VFMADD231PS)(x, y, sum) }

// Mul sets dst = x·y. Only x may lie in memory.
func (s ISA) Mul(x, y, dst Op) { choose(s, VMULPD, VMULPS)(x, y, dst) }

// Add sets dst = x + y. Only x may lie in memory.
func (s ISA) Add(x, y, dst Op) { choose(s, VADDPD, VADDPS)(x, y, dst) }

// Broadcast fills dst with one element.
func (s ISA) Broadcast(element, dst Op) { choose(s, VBROADCASTSD, VBROADCASTSS)(element, dst) }

// StoreFirst writes the first lane of register i to memory.
func (s ISA) StoreFirst(i int, m Mem) { choose(s, VMOVSD, VMOVSS)(Sized(i, 2), m) }

// Sum leaves the sum of the lanes of register i in its first lane, and overwrites register spare.
func (s ISA) Sum(i, spare int) {
	if s.Wide() {
		VEXTRACTF64X4(U8(1), Sized(i, 8), Sized(spare, 4))
		s.Add(Sized(spare, 4), Sized(i, 4), Sized(i, 4))
	}
	sum, other := Sized(i, 2), Sized(spare, 2)
	VEXTRACTF128(U8(1), Sized(i, 4), other)
	s.Add(other, sum, sum)
	VUNPCKHPD(sum, sum, other)
	if s.Size == 8 {
		VADDSD(other, sum, sum)
		return
	}
	VADDPS(other, sum, sum)
	VMOVSHDUP(sum, other)
	VADDSS(other, sum, sum)
}

// FlushSubnormals makes a float32 kernel treat numbers below 1e-38 as zero, until the
// code of the function that it returns. Many processors take a hundred cycles over
// each of them, and products of rounding noise get that small.
func (s ISA) FlushSubnormals() (restore func()) {
	if s.Size == 8 {
		return func() {}
	}
	const flushToZero, denormalsAreZero = 1 << 15, 1 << 6
	saved, changed := AllocLocal(4), AllocLocal(4)
	var bits reg.Register = GP32()
	VSTMXCSR(saved)
	MOVL(saved, bits)
	ORL(U32(flushToZero|denormalsAreZero), bits)
	MOVL(bits, changed)
	VLDMXCSR(changed)
	return func() { VLDMXCSR(saved) }
}
