package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/gotypes"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"gridbse/tools/asmgen/vec"
)

// panelRows is the height of a tile of accumulators.
const panelRows = 6

// panelType repeats linalg's panel, so that the compiler checks the layout.
const panelType = `struct {
	a, b, c []$E
	m, n, k, aRow, aCol, bRow, bStrip, cRow int
	ahead uintptr
	aheadTile, aheadStep int
	alpha, beta $E
}`

// tiler holds the registers that live from one tile to the next.
type tiler struct {
	vec.ISA
	args    gotypes.Component
	b, c, n reg.Register
	ahead   reg.Register
	aRow    func(reg.Register, int) Mem
	width   int // registers across a full tile
}

// multiplyPanel emits the GEMM kernel: up to six rows of C, tile by tile from
// left to right. There is a loop for each height, and a masked tile for each
// width that can be left over.
func multiplyPanel(s vec.ISA) {
	s.Func("multiplyPanel", "func(p *"+panelType+")")
	t := tiler{ISA: s, args: Dereference(Param("p")), width: s.Bytes() / 16}
	restore := s.FlushSubnormals()
	t.b, t.c, t.ahead, t.n = t.slice("b"), t.slice("c"), t.count("ahead"), t.count("n")
	t.aRow = multiples(t.bytes("aRow"), panelRows)
	m := t.count("m")
	for rows := panelRows; rows > 1; rows-- {
		CMPQ(m, U8(rows))
		JEQ(LabelRef(fmt.Sprint("rows", rows)))
	}
	for rows := 1; rows <= panelRows; rows++ {
		name := fmt.Sprint("rows", rows)
		Label(name)
		vec.While(name+"_full", t.n, t.width*s.Lanes, func() {
			t.tile(name, rows, t.width, false)
			ADDQ(t.bytes("bStrip"), t.b)
			ADDQ(t.bytes("aheadTile"), t.ahead)
			ADDQ(U32(t.width*s.Bytes()), t.c)
		})
		TESTQ(t.n, t.n)
		JZ(LabelRef("done"))
		for width := 1; width <= t.width; width++ {
			edge := fmt.Sprint(name, "_edge", width)
			if width < t.width {
				CMPQ(t.n, U8(s.Lanes))
				JGT(LabelRef(edge + "_wider"))
			}
			s.SetMask(t.n)
			t.tile(edge, rows, width, true)
			JMP(LabelRef("done"))
			if width < t.width {
				Label(edge + "_wider")
				SUBQ(U8(s.Lanes), t.n)
			}
		}
	}
	Label("done")
	restore()
	vec.End()
}

func (t tiler) slice(name string) reg.Register { return Load(t.args.Field(name).Base(), GP64()) }

func (t tiler) count(name string) reg.Register { return Load(t.args.Field(name), GP64()) }

func (t tiler) bytes(name string) reg.Register {
	r := t.count(name)
	SHLQ(t.Shift(), r)
	return r
}

// tile emits C = alpha·A·B + beta·C for rows × width registers, of which the last in a row may be masked.
func (t tiler) tile(name string, rows, width int, masked bool) {
	t.eachRowOfC(rows, func(_ int, c Mem) {
		for line := 0; line < width*t.Bytes(); line += 64 {
			PREFETCHT0(c.Offset(line))
		}
		PREFETCHT0(c.Offset(width*t.Bytes() - t.Size))
	})
	for i := range rows * width {
		t.Zero(i)
	}
	a, b, ahead, k := t.slice("a"), clone(t.b), clone(t.ahead), t.count("k")
	aCol, bRow := t.bytes("aCol"), t.bytes("bRow")
	free := panelRows * t.width
	step := func() {
		for j := range width {
			t.Load(Mem{Base: b, Disp: j * t.Bytes()}, free+j, masked && j == width-1)
		}
		for i := range rows {
			x := t.V(free + t.width)
			t.Broadcast(t.aRow(a, i), x)
			for j := range width {
				t.FMA(t.V(free+j), x, t.V(i*width+j))
			}
		}
		ADDQ(aCol, a)
		ADDQ(bRow, b)
	}
	aheadStep, _ := t.args.Field("aheadStep").Resolve()
	if rows == panelRows {
		CMPQ(aheadStep.Addr, U8(0))
		JNZ(LabelRef(name + "_k4_end"))
		vec.While(name+"_k4", k, 4, func() {
			PREFETCHT1(Mem{Base: ahead})
			ADDQ(U8(4*t.Size), ahead)
			for range 4 {
				step()
			}
		})
	}
	vec.While(name+"_k", k, 1, func() {
		for range t.Bytes() / 32 {
			PREFETCHT1(Mem{Base: ahead})
			ADDQ(aheadStep.Addr, ahead)
		}
		step()
	})
	t.update(name, rows, width, masked)
}

// update emits the stores of a tile. With beta = 0 it does not read C.
func (t tiler) update(name string, rows, width int, masked bool) {
	alpha, beta, old := panelRows*t.width, panelRows*t.width+1, panelRows*t.width+2
	alphaField, _ := t.args.Field("alpha").Resolve()
	betaField, _ := t.args.Field("beta").Resolve()
	t.Broadcast(alphaField.Addr, t.V(alpha))
	for i := range rows * width {
		t.Mul(t.V(alpha), t.V(i), t.V(i))
	}
	bits := GP64()
	if t.Size == 8 {
		MOVQ(betaField.Addr, bits)
	} else {
		MOVL(betaField.Addr, bits.As32())
	}
	SHLQ(U8(65-8*t.Size), bits) // drops the sign
	JZ(LabelRef(name + "_store"))
	t.Broadcast(betaField.Addr, t.V(beta))
	t.eachRowOfC(rows, func(i int, c Mem) {
		for j := range width {
			if masked && j == width-1 {
				t.Load(c.Offset(j*t.Bytes()), old, true)
				t.FMA(t.V(old), t.V(beta), t.V(i*width+j))
			} else {
				t.FMA(c.Offset(j*t.Bytes()), t.V(beta), t.V(i*width+j))
			}
		}
	})
	Label(name + "_store")
	t.eachRowOfC(rows, func(i int, c Mem) {
		for j := range width {
			t.Store(i*width+j, c.Offset(j*t.Bytes()), masked && j == width-1)
		}
	})
}

func (t tiler) eachRowOfC(rows int, body func(i int, c Mem)) {
	c, step := clone(t.c), t.bytes("cRow")
	for i := range rows {
		if i > 0 {
			ADDQ(step, c)
		}
		body(i, Mem{Base: c})
	}
}
