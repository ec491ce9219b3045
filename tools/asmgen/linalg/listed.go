package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"gridbse/tools/asmgen/vec"
)

// listedAhead is how many terms early a row of b is prefetched. No hardware can guess those rows.
const listedAhead = 12

// multiplyListed emits multiplyPanel for a sum whose terms are listed: each is two int32,
// a row of a and a row of b. The elements of a term in a adjoin.
func multiplyListed(s vec.ISA) {
	s.Func("multiplyListed", "func(p *"+panelType+", terms *int32)")
	t := newTiler(s)
	t.across(func() {}, t.listedTile)
}

func (t tiler) listedTile(name string, rows, width int, masked bool) {
	t.begin(rows, width)
	a, term, k := t.slice("a"), integer("terms"), t.count("k")
	aCol, bRow := t.bytes("aCol"), t.bytes("bRow")
	// row returns the start of the row that the list names so many bytes on.
	row := func(offset int, stride, start reg.Register) reg.Register {
		r := GP64()
		MOVLQSX(Mem{Base: term, Disp: offset}, r)
		IMULQ(stride, r)
		ADDQ(start, r)
		return r
	}
	step := func() {
		x := row(0, aCol, a)
		t.term(rows, width, masked, func(i int) Mem { return Mem{Base: x, Disp: i * t.Size} }, row(4, bRow, t.b))
		ADDQ(U8(8), term)
	}
	SUBQ(U8(listedAhead), k)
	vec.While(name+"_ahead", k, 1, func() {
		next := row(8*listedAhead+4, bRow, t.b)
		for line := 0; line < width*t.Bytes(); line += 64 {
			PREFETCHT0(Mem{Base: next, Disp: line})
		}
		step()
	})
	ADDQ(U8(listedAhead), k)
	vec.While(name+"_k", k, 1, step)
	t.update(name, rows, width, masked)
}
