package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"gridbse/tools/asmgen/vec"
)

// mostSums returns the weighted sums of two registers' worth that fit beside the products and a weight.
// It repeats tile.Kernels.mostSums.
func mostSums(s vec.ISA) int {
	if s.Wide() {
		return 12
	}
	return 6
}

// mixer emits mixTriples. Few general registers are left, so it reads its arguments again where it needs them.
type mixer struct {
	vec.ISA
	dst, offsets, vectors reg.Register
}

// mixTriples emits a loop over the offsets for each number of sums. A turn fills two
// registers for each sum: one vector with AVX2, and two with AVX-512 while two are left.
func mixTriples(s vec.ISA) {
	s.Func("mixTriples", "func(dst []float64, stride, step int, targets []"+targetType+", t *"+triplesType+", weights []float64, weightStride, sums int)")
	offsets := Dereference(Param("t")).Field("Offsets")
	w := mixer{s, load(Param("dst").Base()), load(offsets.Base()), load(offsets.Len())}
	sums := load(Param("sums"))
	for n := 1; n < mostSums(s); n++ {
		CMPQ(sums, U8(n))
		JEQ(LabelRef(fmt.Sprint("sums", n)))
	}
	for n := mostSums(s); n > 0; n-- {
		Label(fmt.Sprint("sums", n))
		for vectors := 2 * s.Bytes() / vectorBytes; vectors > 0; vectors-- {
			name := fmt.Sprint("turn", n, "x", vectors)
			vec.While(name, w.vectors, vectors, func() { w.turn(name, n, vectors) })
		}
		vec.End()
	}
}

// turn emits the sums of some vectors over the terms, and adds them to the targets.
func (w mixer) turn(name string, sums, vectors int) {
	t, parts := Dereference(Param("t")), vectorBytes/w.Bytes()
	width := vectors * parts
	product, weight := sums*width, w.V(sums*width+width)
	at := make([][3]reg.Register, vectors)
	for axis := range 3 {
		start := load(t.Field("Starts").Index(axis))
		for v := range at {
			at[v][axis] = GP64()
			MOVLQSX(Mem{Base: w.offsets, Disp: v*offsetsSize + 4*axis}, at[v][axis])
			ADDQ(start, at[v][axis])
		}
	}
	for i := range product {
		w.Zero(i)
	}
	table, terms := load(t.Field("Tables").Base()), load(t.Field("Terms"))
	termStride := bytes(t.Field("Stride"))
	weights, weightStride := load(Param("weights").Base()), bytes(Param("weightStride"))
	repeat(name+"_term", terms, func() {
		for j := range width {
			factor := func(axis int) Mem {
				return Mem{Base: table, Index: at[j/parts][axis], Scale: 8, Disp: j % parts * w.Bytes()}
			}
			VMOVUPD(factor(0), w.V(product+j))
			VMULPD(factor(1), w.V(product+j), w.V(product+j))
			VMULPD(factor(2), w.V(product+j), w.V(product+j))
		}
		for i := range sums {
			VBROADCASTSD(Mem{Base: weights, Disp: 8 * i}, weight)
			for j := range width {
				VFMADD231PD(w.V(product+j), weight, w.V(i*width+j))
			}
		}
		ADDQ(termStride, table)
		ADDQ(weightStride, weights)
	})

	target, stride, step := load(Param("targets").Base()), bytes(Param("stride")), bytes(Param("step"))
	repeat(name+"_target", load(Param("targets").Len()), func() {
		row := targetRow(target, w.dst, step, weight)
		for i := range sums {
			for j := range width {
				to := Mem{Base: row, Disp: j * w.Bytes()}
				VMOVUPD(to, w.V(product))
				VFMADD231PD(w.V(i*width+j), weight, w.V(product))
				VMOVUPD(w.V(product), to)
			}
			ADDQ(stride, row)
		}
	})
	ADDQ(U32(vectors*vectorBytes), w.dst)
	ADDQ(U8(vectors*offsetsSize), w.offsets)
}
