package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"gridbse/tools/asmgen/vec"
)

const termBytes = 8

// multiplyListed emits multiplyPanel for a sum whose terms are listed: each is two int32,
// a row of a and a row of b. The elements of a term in a adjoin.
// No hardware can guess those rows, so ahead points to terms too, whose rows of b it prefetches:
// it moves on by aheadStep bytes of that list for each term of the sum.
func multiplyListed(s vec.ISA) {
	s.Func("multiplyListed", "func(p *"+panelType+", terms *int32)")
	t := newTiler(s)
	t.across(func() {}, t.listedTile)
}

func (t tiler) listedTile(name string, rows, width int, masked bool) {
	t.begin(rows, width)
	a, term, k, ahead := t.slice("a"), integer("terms"), t.count("k"), t.count("ahead")
	aCol, bRow := t.bytes("aCol"), t.bytes("bRow")
	aheadStep, _ := t.args.Field("aheadStep").Resolve()
	// row returns the start of the row whose number lies at an address.
	row := func(number Mem, stride, start reg.Register) reg.Register {
		r := GP64()
		MOVLQSX(number, r)
		IMULQ(stride, r)
		ADDQ(start, r)
		return r
	}
	vec.While(name+"_k", k, 1, func() {
		later := clone(ahead)
		ANDQ(I8(-termBytes), later)
		next := row(Mem{Base: later, Disp: 4}, bRow, t.b)
		for line := 0; line < width*t.Bytes(); line += 64 {
			PREFETCHT1(Mem{Base: next, Disp: line})
		}
		x := row(Mem{Base: term}, aCol, a)
		t.term(rows, width, masked, func(i int) Mem { return Mem{Base: x, Disp: i * t.Size} }, row(Mem{Base: term, Disp: 4}, bRow, t.b))
		ADDQ(U8(termBytes), term)
		ADDQ(aheadStep.Addr, ahead)
	})
	t.update(name, rows, width, masked)
}
