package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"gridbse/tools/asmgen/vec"
)

// address maps the start of a vector to the elements that a sweep has reached.
type address = func(reg.Register) Mem

// broadcast fills register i with an argument.
func broadcast(s vec.ISA, name string, i int) {
	argument, _ := Param(name).Resolve()
	s.Broadcast(argument.Addr, s.V(i))
}

// result returns the sum of the lanes of register i as the function's result number index.
func result(s vec.ISA, i, index int) {
	s.Sum(i, 14)
	slot, _ := ReturnIndex(index).Resolve()
	s.StoreFirst(i, slot.Addr)
}

func dot(s vec.ISA) {
	s.Func("dot", "func(x, y []$E) $E")
	x, y := base("x"), base("y")
	for i := range 4 {
		s.Zero(i)
	}
	s.Sweep(Load(Param("x").Len(), GP64()), 4, func(slot int, at address, masked bool) {
		s.Load(at(x), 4, masked)
		s.Load(at(y), 5, masked)
		s.FMA(s.V(4), s.V(5), s.V(slot))
	})
	s.Add(s.V(1), s.V(0), s.V(0))
	s.Add(s.V(3), s.V(2), s.V(2))
	s.Add(s.V(2), s.V(0), s.V(0))
	result(s, 0, 0)
	vec.End()
}

func axpy(s vec.ISA) {
	s.Func("axpy", "func(alpha $E, x, y []$E)")
	x, y := base("x"), base("y")
	broadcast(s, "alpha", 0)
	s.Sweep(Load(Param("x").Len(), GP64()), 4, func(_ int, at address, masked bool) {
		s.Load(at(x), 1, masked)
		s.Load(at(y), 2, masked)
		s.FMA(s.V(0), s.V(1), s.V(2))
		s.Store(2, at(y), masked)
	})
	vec.End()
}

func scale(s vec.ISA) {
	s.Func("scale", "func(alpha $E, x []$E)")
	x := base("x")
	broadcast(s, "alpha", 0)
	s.Sweep(Load(Param("x").Len(), GP64()), 4, func(_ int, at address, masked bool) {
		s.Load(at(x), 1, masked)
		s.Mul(s.V(0), s.V(1), s.V(1))
		s.Store(1, at(x), masked)
	})
	vec.End()
}
