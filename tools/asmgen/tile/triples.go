package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"gridbse/tools/asmgen/vec"
)

// These repeat tile.Target and tile.Triples, so that the compiler checks the layout.
const (
	targetType  = "struct{Row int; Weight float64}"
	triplesType = "struct{Tables []float64; Starts [3]int; Offsets [][3]int32; Terms, Stride int}"
)

const targetWeight, targetSize, offsetsSize = 8, 16, 12

// eachTarget emits a loop over the targets argument that calls body with the
// target's row of dst, and its weight in register 14.
func eachTarget(s vec.ISA, dst, stride reg.Register, body func(row reg.Register)) {
	target := load(Param("targets").Base())
	repeat("target", load(Param("targets").Len()), func() {
		row := move(Mem{Base: target})
		IMULQ(stride, row)
		ADDQ(dst, row)
		VBROADCASTSD(Mem{Base: target, Disp: targetWeight}, s.V(14))
		body(row)
		ADDQ(U8(targetSize), target)
	})
}

// accumulate adds register i times register 14 to memory.
func accumulate(s vec.ISA, i int, to Mem) {
	VMOVUPD(to, s.V(13))
	VFMADD231PD(s.V(i), s.V(14), s.V(13))
	VMOVUPD(s.V(13), to)
}

func addTriples(s vec.ISA) {
	s.Func("addTriples", "func(dst []float64, stride int, targets []"+targetType+", t *"+triplesType+")")
	dst, stride, t := load(Param("dst").Base()), bytes(Param("stride")), Dereference(Param("t"))
	var tables [3]reg.Register
	for axis := range tables {
		tables[axis] = bytes(t.Field("Starts").Index(axis))
		ADDQ(load(t.Field("Tables").Base()), tables[axis])
	}
	offsets, termStride := load(t.Field("Offsets").Base()), bytes(t.Field("Stride"))
	parts := vectorBytes / s.Bytes()
	repeat("vector", load(t.Field("Offsets").Len()), func() {
		var at [3]reg.Register
		for axis := range at {
			at[axis] = GP64()
			MOVLQSX(Mem{Base: offsets, Disp: 4 * axis}, at[axis])
			LEAQ(Mem{Base: tables[axis], Index: at[axis], Scale: 8}, at[axis])
		}
		for i := range parts {
			s.Zero(i)
		}
		repeat("term", load(t.Field("Terms")), func() {
			for i := range parts {
				VMOVUPD(Mem{Base: at[0], Disp: i * s.Bytes()}, s.V(4))
				VMULPD(Mem{Base: at[1], Disp: i * s.Bytes()}, s.V(4), s.V(4))
				VFMADD231PD(Mem{Base: at[2], Disp: i * s.Bytes()}, s.V(4), s.V(i))
			}
			for _, p := range at {
				ADDQ(termStride, p)
			}
		})
		eachTarget(s, dst, stride, func(row reg.Register) {
			for i := range parts {
				accumulate(s, i, Mem{Base: row, Disp: i * s.Bytes()})
			}
		})
		ADDQ(U8(vectorBytes), dst)
		ADDQ(U8(offsetsSize), offsets)
	})
	vec.End()
}

func spread(s vec.ISA) {
	s.Func("spread", "func(dst []float64, stride int, targets []"+targetType+", src []float64)")
	dst, stride := load(Param("dst").Base()), bytes(Param("stride"))
	src, size := load(Param("src").Base()), bytes(Param("src").Len())
	eachTarget(s, dst, stride, func(row reg.Register) {
		i := GP64()
		XORQ(i, i)
		Label("vector")
		VMOVUPD(Mem{Base: src, Index: i, Scale: 1}, s.V(0))
		accumulate(s, 0, Mem{Base: row, Index: i, Scale: 1})
		ADDQ(U8(s.Bytes()), i)
		CMPQ(i, size)
		JNE(LabelRef("vector"))
	})
	vec.End()
}
