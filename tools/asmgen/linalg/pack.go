package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"

	"gridbse/tools/asmgen/vec"
)

// copyStrips emits the packing of rows × n elements into strips as wide as a tile, whose rows lie width apart.
func copyStrips(s vec.ISA) {
	s.Func("copyStrips", "func(dst []float64, strip, width int, src []float64, stride, rows, n int)")
	dst, strip, src, step, rows := base("dst"), stride("strip"), base("src"), stride("stride"), integer("rows")
	width := s.Lanes / 2
	rest := integer("n")
	ANDQ(U8(s.Lanes-1), rest)
	s.SetMask(rest)
	vec.While("row", rows, 1, func() {
		from, to, n := clone(src), clone(dst), integer("n")
		move := func(registers int) {
			for j := range registers {
				if j*s.Bytes()%64 == 0 {
					PREFETCHT0(Mem{Base: from, Index: step, Scale: 4, Disp: j * s.Bytes()})
				}
				s.Load(Mem{Base: from, Disp: j * s.Bytes()}, j, false)
				s.Store(j, Mem{Base: to, Disp: j * s.Bytes()}, false)
			}
			ADDQ(U32(registers*s.Bytes()), from)
		}
		vec.While("whole", n, width*s.Lanes, func() {
			move(width)
			ADDQ(strip, to)
		})
		vec.While("part", n, s.Lanes, func() {
			move(1)
			ADDQ(U8(s.Bytes()), to)
		})
		TESTQ(n, n)
		JZ(LabelRef("next"))
		s.Load(Mem{Base: from}, 0, true)
		s.Store(0, Mem{Base: to}, false)
		Label("next")
		ADDQ(step, src)
		ADDQ(stride("width"), dst)
	})
	vec.End()
}

// transposeRows emits the transposition of as many rows as a register has
// lanes, and of at least as many columns. The last block overlaps the one before it.
func transposeRows(s vec.ISA) {
	s.Func("transposeRows", "func(dst []float64, dstStride int, src []float64, srcStride, n int)")
	dst, dstStep, src, n := base("dst"), stride("dstStride"), base("src"), integer("n")
	srcRow, dstRow := multiples(stride("srcStride"), s.Lanes), multiples(dstStep, s.Lanes)
	Label("again")
	vec.While("block", n, s.Lanes, func() {
		for half := range 2 {
			// A register takes half of row r and half of row r+2.
			for i := range s.Lanes / 2 {
				r := i%2 + i/2*4
				low, high := srcRow(src, r).Offset(half*s.Bytes()/2), srcRow(src, r+2).Offset(half*s.Bytes()/2)
				VMOVUPD(low, vec.Sized(i, s.Lanes/2))
				if s.Wide() {
					VINSERTF64X4(U8(1), high, s.V(i), s.V(i))
				} else {
					VINSERTF128(U8(1), high, s.V(i), s.V(i))
				}
			}
			for i := 0; i < s.Lanes/2; i += 2 {
				VUNPCKLPD(s.V(i+1), s.V(i), s.V(4+i))
				VUNPCKHPD(s.V(i+1), s.V(i), s.V(5+i))
			}
			for j := range s.Lanes / 2 {
				column := 4 + j
				if s.Wide() {
					column = j
					VSHUFF64X2(U8([]int{0x88, 0xdd}[j/2]), s.V(6+j%2), s.V(4+j%2), s.V(column))
				}
				s.Store(column, dstRow(dst, half*s.Lanes/2+j), false)
			}
		}
		ADDQ(U8(s.Bytes()), src)
		LEAQ(Mem{Base: dst, Index: dstStep, Scale: uint8(s.Lanes)}, dst)
	})
	TESTQ(n, n)
	JZ(LabelRef("done"))
	SUBQ(U8(s.Lanes), n)
	LEAQ(Mem{Base: src, Index: n, Scale: 8}, src)
	IMULQ(dstStep, n)
	ADDQ(n, dst)
	MOVQ(U32(s.Lanes), n)
	JMP(LabelRef("again"))
	Label("done")
	vec.End()
}
