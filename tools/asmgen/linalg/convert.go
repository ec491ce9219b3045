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
}

// axpyWidened emits y += alpha·x for an x of float32, on whole registers.
func axpyWidened(s vec.ISA) {
	s.Func("axpyWidened", "func(alpha float64, x []float32, y []float64)")
	x, y := base("x"), base("y")
	broadcast(s, "alpha", 1)
	vec.While("next", Load(Param("x").Len(), GP64()), s.Lanes, func() {
		VCVTPS2PD(Mem{Base: x}, s.V(0))
		VFMADD213PD(Mem{Base: y}, s.V(1), s.V(0))
		VMOVUPD(s.V(0), Mem{Base: y})
		ADDQ(U8(s.Bytes()/2), x)
		ADDQ(U8(s.Bytes()), y)
	})
	vec.End()
}

// addSquares emits y += alpha·x² in float64, element by element, on whole registers.
func addSquares(s vec.ISA) {
	s.Func("addSquares", "func(alpha float64, x []$E, y []float64)")
	x, y, lanes := base("x"), base("y"), s.Bytes()/8
	alpha, _ := Param("alpha").Resolve()
	VBROADCASTSD(alpha.Addr, s.V(1))
	vec.While("next", Load(Param("x").Len(), GP64()), lanes, func() {
		if s.Size == 4 {
			VCVTPS2PD(Mem{Base: x}, s.V(0))
		} else {
			VMOVUPD(Mem{Base: x}, s.V(0))
		}
		VMULPD(s.V(0), s.V(0), s.V(0))
		VFMADD213PD(Mem{Base: y}, s.V(1), s.V(0))
		VMOVUPD(s.V(0), Mem{Base: y})
		ADDQ(U8(lanes*s.Size), x)
		ADDQ(U8(s.Bytes()), y)
	})
	vec.End()
}

// dotWidened emits xᵀy in float64 for an x of float32, on sets of four registers.
func dotWidened(s vec.ISA) {
	s.Func("dotWidened", "func(x []float32, y []float64) float64")
	x, y := base("x"), base("y")
	for i := range 4 {
		s.Zero(i)
	}
	vec.While("next", Load(Param("x").Len(), GP64()), 4*s.Lanes, func() {
		for i := range 4 {
			VCVTPS2PD(Mem{Base: x, Disp: i * s.Bytes() / 2}, s.V(4))
			s.FMA(Mem{Base: y, Disp: i * s.Bytes()}, s.V(4), s.V(i))
		}
		ADDQ(U32(2*s.Bytes()), x)
		ADDQ(U32(4*s.Bytes()), y)
	})
	for i := 1; i < 4; i++ {
		s.Add(s.V(i), s.V(0), s.V(0))
	}
	result(s, 0, 0)
	vec.End()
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
