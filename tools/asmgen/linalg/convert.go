package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"

	"gridbse/tools/asmgen/vec"
)

// conversions emits the copies between float32 and float64. They work on whole
// registers of float64, and leave the last few elements to Go.
func conversions(s vec.ISA) {
	wide, narrow := s.V(0), vec.Sized(0, s.Lanes/2)
	convert(s, "narrow", "func(dst []float32, src []float64)", 4, 8, func(dst, src Mem) {
		if s.Wide() {
			VCVTPD2PS(src, narrow)
		} else {
			VCVTPD2PSY(src, narrow)
		}
		VMOVUPS(narrow, dst)
	})
	convert(s, "widen", "func(dst []float64, src []float32)", 8, 4, func(dst, src Mem) {
		VCVTPS2PD(src, wide)
		VMOVUPD(wide, dst)
	})
	convert(s, "addWidened", "func(dst []float64, src []float32)", 8, 4, func(dst, src Mem) {
		VCVTPS2PD(src, wide)
		VADDPD(dst, wide, wide)
		VMOVUPD(wide, dst)
	})
}

func convert(s vec.ISA, name, signature string, dstSize, srcSize int, move func(dst, src Mem)) {
	s.Func(name, signature)
	dst, src := base("dst"), base("src")
	vec.While("next", Load(Param("src").Len(), GP64()), s.Lanes, func() {
		move(Mem{Base: dst}, Mem{Base: src})
		ADDQ(U8(dstSize*s.Lanes), dst)
		ADDQ(U8(srcSize*s.Lanes), src)
	})
	vec.End()
}
