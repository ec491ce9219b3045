package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"gridbse/tools/asmgen/vec"
)

// transposeBlocks emits the transposition of as many rows as a register has lanes, and of at
// least as many columns. The last block overlaps the one before it. turn emits the work on half
// of a block's columns, given where they start in each row, and the rows that they become.
func transposeBlocks(s vec.ISA, turn func(src, dst func(row int) Mem)) {
	s.Func("transposeRows", "func(dst []$E, dstStride int, src []$E, srcStride, n int)")
	dst, dstStep, src, n := base("dst"), stride(s, "dstStride"), base("src"), integer("n")
	srcStep := stride(s, "srcStride")
	srcRow, dstRow := multiples(srcStep, s.Lanes), multiples(dstStep, s.Lanes)
	Label("again")
	vec.While("block", n, s.Lanes, func() {
		for half := range 2 {
			turn(func(r int) Mem { return srcRow(src, r).Offset(half * s.Bytes() / 2) },
				func(r int) Mem { return dstRow(dst, half*s.Lanes/2+r) })
		}
		ADDQ(U8(s.Bytes()), src)
		LEAQ(Mem{Base: dst, Index: dstStep, Scale: uint8(s.Lanes)}, dst)
	})
	overlapLast(s, n, dst, dstStep, src)
}

// overlapLast ends a transposition. If columns are left, it steps back so that they end one more block.
func overlapLast(s vec.ISA, n, dst, dstStep reg.Register, src ...reg.Register) {
	TESTQ(n, n)
	JZ(LabelRef("done"))
	SUBQ(U8(s.Lanes), n)
	for _, p := range src {
		LEAQ(Mem{Base: p, Index: n, Scale: uint8(s.Size)}, p)
	}
	IMULQ(dstStep, n)
	ADDQ(n, dst)
	MOVQ(U32(s.Lanes), n)
	JMP(LabelRef("again"))
	Label("done")
	vec.End()
}

// transposeRows emits the transposition of float64.
func transposeRows(s vec.ISA) {
	transposeBlocks(s, func(src, dst func(int) Mem) {
		// A register takes half of row r and half of row r+2.
		for i := range s.Lanes / 2 {
			r := i%2 + i/2*4
			low, high := src(r), src(r+2)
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
			s.Store(column, dst(j), false)
		}
	})
}

// transposeRowsSingle emits the transposition of float32 for AVX2.
func transposeRowsSingle(s vec.ISA) {
	transposeBlocks(s, func(src, dst func(int) Mem) { turnFourColumns(s, src, dst) })
}

// turnFourColumns transposes four columns of float32. Register r takes them from rows r, r+4 and so on.
func turnFourColumns(s vec.ISA, src, dst func(int) Mem) {
	for r := range 4 {
		VMOVUPS(src(r), vec.Sized(r, 2))
		for quarter := 1; quarter < s.Lanes/4; quarter++ {
			if s.Wide() {
				VINSERTF32X4(U8(quarter), src(r+4*quarter), s.V(r), s.V(r))
			} else {
				VINSERTF128(U8(quarter), src(r+4*quarter), s.V(r), s.V(r))
			}
		}
	}
	for r := 0; r < 4; r += 2 {
		VUNPCKLPS(s.V(r+1), s.V(r), s.V(4+r))
		VUNPCKHPS(s.V(r+1), s.V(r), s.V(5+r))
	}
	for j := range 4 {
		VSHUFPS(U8([]int{0x44, 0xee}[j%2]), s.V(6+j/2), s.V(4+j/2), s.V(j))
		s.Store(j, dst(j), false)
	}
}

// transposeRowsWide emits the transposition of float32 for AVX-512. Its sixteen rows take four pointers.
// It prefetches the same columns of the next sixteen.
func transposeRowsWide(s vec.ISA) {
	s.Func("transposeRows", "func(dst []$E, dstStride int, src []$E, srcStride, n int)")
	dst, dstStep, srcStep, n := base("dst"), stride(s, "dstStride"), stride(s, "srcStride"), integer("n")
	srcRow, dstRow := multiples(srcStep, 4), multiples(dstStep, 4)
	src := []reg.Register{base("src"), GP64(), GP64(), GP64()}
	for q := 1; q < 4; q++ {
		LEAQ(Mem{Base: src[q-1], Index: srcStep, Scale: 4}, src[q])
	}
	Label("again")
	vec.While("block", n, s.Lanes, func() {
		ahead := clone(src[3])
		for quarter := range 4 {
			LEAQ(Mem{Base: ahead, Index: srcStep, Scale: 4}, ahead)
			for r := range 4 {
				PREFETCHT1(srcRow(ahead, r))
			}
			turnFourColumns(s, func(r int) Mem { return srcRow(src[r/4], r%4).Offset(quarter * s.Bytes() / 4) },
				func(r int) Mem { return dstRow(dst, r) })
			LEAQ(Mem{Base: dst, Index: dstStep, Scale: 4}, dst)
		}
		for _, p := range src {
			ADDQ(U8(s.Bytes()), p)
		}
	})
	overlapLast(s, n, dst, dstStep, src...)
}
