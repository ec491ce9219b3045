package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"gridbse/tools/asmgen/vec"
)

// productType repeats tile.Product, so that the compiler checks the offsets below.
const productType = "struct{A, B []float64; AStride, BStride, Depth int}"

const productA, productB, productAStride, productBStride, productDepth, productSize = 0, 24, 48, 56, 64, 72

// multiplier holds the arguments of multiply, offsets in bytes.
type multiplier struct {
	vec.ISA
	dst, stride, step, product, count, row, col reg.Register
}

// multiply emits a loop over the products for each shape of block that fits the registers.
func multiply(s vec.ISA) {
	s.Func("multiply", "func(dst []float64, stride, step int, products []"+productType+", row, rows, col, cols int)")
	m := multiplier{
		s, load(Param("dst").Base()), bytes(Param("stride")), bytes(Param("step")),
		load(Param("products").Base()), load(Param("products").Len()), bytes(Param("row")), bytes(Param("col")),
	}
	rows, cols := load(Param("rows")), load(Param("cols"))
	widths := []int{2}
	if s.Wide() {
		widths = []int{4, 3, 2, 1}
	}
	for _, width := range widths[1:] {
		CMPQ(cols, U8(width*s.Lanes))
		JEQ(LabelRef(fmt.Sprint("width", width)))
	}
	for _, width := range widths {
		Label(fmt.Sprint("width", width))
		for height := 5; height > 0; height-- {
			CMPQ(rows, U8(height))
			JEQ(LabelRef(fmt.Sprint("block", height, "x", width)))
		}
		for height := 6; height > 0; height-- {
			name := fmt.Sprint("block", height, "x", width)
			repeat(name, m.count, func() { m.block(name, height, width) })
			vec.End()
		}
	}
}

// block emits one product of height rows and width registers.
func (m multiplier) block(name string, height, width int) {
	field := func(offset int) reg.Register { return move(Mem{Base: m.product, Disp: offset}) }
	a, b, aStride, bStride := field(productA), field(productB), field(productAStride), field(productBStride)
	ADDQ(m.row, a)
	ADDQ(m.col, b)
	sums := height * width
	for i := range sums {
		m.Zero(i)
	}
	repeat(name+"_depth", field(productDepth), func() {
		for j := range width {
			VMOVUPD(Mem{Base: b, Disp: j * m.Bytes()}, m.V(sums+j))
		}
		for i := range height {
			VBROADCASTSD(Mem{Base: a, Disp: 8 * i}, m.V(sums+width))
			for j := range width {
				VFMADD231PD(m.V(sums+j), m.V(sums+width), m.V(i*width+j))
			}
		}
		LEAQ(Mem{Base: a, Index: aStride, Scale: 8}, a)
		LEAQ(Mem{Base: b, Index: bStride, Scale: 8}, b)
	})
	out := move(m.dst)
	for i := range height {
		for j := range width {
			VMOVUPD(m.V(i*width+j), Mem{Base: out, Disp: j * m.Bytes()})
		}
		if i+1 < height {
			ADDQ(m.stride, out)
		}
	}
	ADDQ(m.step, m.dst)
	ADDQ(U8(productSize), m.product)
}
