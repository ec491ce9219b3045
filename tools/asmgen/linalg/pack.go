package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"

	"gridbse/tools/asmgen/vec"
)

// copyStrips emits the packing of rows × n elements into strips as wide as a tile, whose rows lie width apart.
func copyStrips(s vec.ISA) {
	s.Func("copyStrips", "func(dst []$E, strip, width int, src []$E, stride, rows, n int)")
	dst, strip, src, step, rows := base("dst"), stride(s, "strip"), base("src"), stride(s, "stride"), integer("rows")
	width := s.Bytes() / 16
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
		ADDQ(stride(s, "width"), dst)
	})
	vec.End()
}
