package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"gridbse/tools/asmgen/vec"
)

// These repeat tile.Target and tile.Triples, so that the compiler checks the layout.
const (
	targetType  = "struct{Row int; Weight float64}"
	triplesType = "struct{Tables []float64; Starts [3]int; Offsets [][3]int32; Sides []uint8; Terms, Stride int}"
)

const targetWeight, targetSize, offsetsSize = 8, 16, 12

// largestSide repeats tile.LargestSide. With AVX2 its sums, the vectors of Z and two more fill the registers.
const largestSide = 4

// tripler emits addTriples.
type tripler struct {
	vec.ISA
	dst, stride, offsets, termStride reg.Register
}

// addTriples emits a loop over the triangles, with a branch for each side.
func addTriples(s vec.ISA) {
	s.Func("addTriples", "func(dst []float64, stride int, targets []"+targetType+", t *"+triplesType+")")
	t := Dereference(Param("t"))
	w := tripler{ISA: s, dst: load(Param("dst").Base()), stride: bytes(Param("stride"))}
	w.offsets, w.termStride = load(t.Field("Offsets").Base()), bytes(t.Field("Stride"))
	side := load(t.Field("Sides").Base())
	repeat("triangle", load(t.Field("Sides").Len()), func() {
		for n := 2; n <= largestSide; n++ {
			CMPB(Mem{Base: side}, U8(n))
			JEQ(LabelRef(fmt.Sprint("side", n)))
		}
		for n := 1; n <= largestSide; n++ {
			Label(fmt.Sprint("side", n))
			for part := 0; part < vectorBytes; part += s.Bytes() {
				w.triangle(fmt.Sprint("side", n, "_", part), n, part)
			}
			ADDQ(U32(n*(n+1)/2*vectorBytes), w.dst)
			ADDQ(U8(n*(n+1)/2*offsetsSize), w.offsets)
			JMP(LabelRef("next"))
		}
		Label("next")
		INCQ(side)
	})
	vec.End()
}

// triangle emits one register's worth of each vector of a triangle, so many bytes into it.
func (w tripler) triangle(name string, side, part int) {
	t, count := Dereference(Param("t")), side*(side+1)/2
	x, xy, z := w.V(count), w.V(count+1), func(k int) reg.Register { return w.V(count + 2 + k) }
	var at [3]reg.Register
	for axis := range at {
		at[axis] = GP64()
		MOVLQSX(Mem{Base: w.offsets, Disp: 4 * axis}, at[axis])
		ADDQ(load(t.Field("Starts").Index(axis)), at[axis])
		SHLQ(U8(3), at[axis])
		ADDQ(load(t.Field("Tables").Base()), at[axis])
	}
	factor := func(axis, n int) Mem { return Mem{Base: at[axis], Disp: n*vectorBytes + part} }
	for i := range count {
		w.Zero(i)
	}
	repeat(name+"_term", load(t.Field("Terms")), func() {
		VMOVUPD(factor(0, 0), x)
		for k := range side {
			VMOVUPD(factor(2, k), z(k))
		}
		for j, sum := 0, 0; j < side; j++ {
			VMULPD(factor(1, j), x, xy)
			for k := range side - j {
				VFMADD231PD(z(k), xy, w.V(sum))
				sum++
			}
		}
		for _, p := range at {
			ADDQ(w.termStride, p)
		}
	})
	target := load(Param("targets").Base())
	repeat(name+"_target", load(Param("targets").Len()), func() {
		row := targetRow(target, w.dst, w.stride, x)
		for i := range count {
			to := Mem{Base: row, Disp: i*vectorBytes + part}
			VMOVUPD(to, xy)
			VFMADD231PD(w.V(i), x, xy)
			VMOVUPD(xy, to)
		}
	})
}

// targetRow reads the next target. It fills a register with its weight, and returns the start of its row in a matrix.
func targetRow(target, matrix, stride, weight reg.Register) reg.Register {
	row := move(Mem{Base: target})
	IMULQ(stride, row)
	ADDQ(matrix, row)
	VBROADCASTSD(Mem{Base: target, Disp: targetWeight}, weight)
	ADDQ(U8(targetSize), target)
	return row
}
