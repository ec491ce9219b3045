package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"

	"gridbse/tools/asmgen/vec"
)

// sumType repeats tile.Sum.
const sumType = "struct{Row, Terms int32}"

const sumTerms, sumSize = 4, 8

// sumRegisters hold a piece of a row. It repeats tile.Kernels.sumWidth.
const sumRegisters = 12

// addSums emits a loop over the sums for each number of vectors that the registers hold.
func addSums(s vec.ISA) {
	s.Func("addSums", "func(dst, src []float64, stride, cols int, sums []"+sumType+", terms []"+targetType+")")
	dst, src, stride, cols := load(Param("dst").Base()), load(Param("src").Base()), bytes(Param("stride")), load(Param("cols"))
	sum, count, term := load(Param("sums").Base()), load(Param("sums").Len()), load(Param("terms").Base())
	parts, weight := vectorBytes/s.Bytes(), s.V(sumRegisters)
	for width := parts; width < sumRegisters; width += parts {
		CMPQ(cols, U8(width*s.Lanes))
		JEQ(LabelRef(fmt.Sprint("width", width)))
	}
	for width := sumRegisters; width > 0; width -= parts {
		name := fmt.Sprint("width", width)
		repeat(name, count, func() {
			to, terms := GP64(), GP64()
			MOVLQSX(Mem{Base: sum}, to)
			MOVLQSX(Mem{Base: sum, Disp: sumTerms}, terms)
			IMULQ(stride, to)
			ADDQ(dst, to)
			for j := range width {
				s.Zero(j)
			}
			repeat(name+"_term", terms, func() {
				row := targetRow(term, src, stride, weight)
				for j := range width {
					VFMADD231PD(Mem{Base: row, Disp: j * s.Bytes()}, weight, s.V(j))
				}
			})
			// The row is read last, so that the next sum need not wait for the cache.
			for j := range width {
				VADDPD(Mem{Base: to, Disp: j * s.Bytes()}, s.V(j), s.V(j))
				VMOVUPD(s.V(j), Mem{Base: to, Disp: j * s.Bytes()})
			}
			ADDQ(U8(sumSize), sum)
		})
		vec.End()
	}
}
