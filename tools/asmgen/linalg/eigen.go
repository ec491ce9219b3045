package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"gridbse/tools/asmgen/vec"
)

// The kernels of the eigensolver. Their Go versions in linalg say what they compute.

func symmetricRows(s vec.ISA) {
	s.Func("symmetricRows", "func(a []float64, stride, n int, x, y []float64)")
	const rows, sums, factors, xs, ys, element = 4, 0, 4, 8, 9, 10
	x, y, n, step := base("x"), base("y"), integer("n"), stride(s, "stride")
	row := []reg.Register{base("a")}
	for r := range rows {
		if r > 0 {
			row = append(row, clone(row[r-1]))
			ADDQ(step, row[r])
		}
		s.Zero(sums + r)
		VBROADCASTSD(Mem{Base: x, Index: n, Scale: 8, Disp: 8 * r}, s.V(factors+r))
	}
	s.Sweep(clone(n), 1, func(_ int, at address, masked bool) {
		s.Load(at(x), xs, masked)
		s.Load(at(y), ys, masked)
		for r := range rows {
			s.Load(at(row[r]), element, masked)
			VFMADD231PD(s.V(element), s.V(xs), s.V(sums+r))
			VFMADD231PD(s.V(element), s.V(factors+r), s.V(ys))
		}
		s.Store(ys, at(y), masked)
	})
	for r := range rows {
		s.Sum(sums+r, element)
		VMOVSD(vec.Sized(sums+r, 2), Mem{Base: y, Index: n, Scale: 8, Disp: 8 * r})
	}
	vec.End()
}

func poles(s vec.ISA) {
	s.Func("poles", "func(q, z, d []float64, origin, shift float64) (sum, squares float64)")
	const sum, squares, origin, shift, zs, qs = 0, 1, 2, 3, 4, 5
	q, z, d := base("q"), base("z"), base("d")
	s.Zero(sum)
	s.Zero(squares)
	broadcast(s, "origin", origin)
	broadcast(s, "shift", shift)
	s.Sweep(Load(Param("d").Len(), GP64()), 1, func(_ int, at address, masked bool) {
		s.Load(at(z), zs, masked)
		s.Load(at(d), qs, masked)
		VSUBPD(s.V(origin), s.V(qs), s.V(qs))
		VSUBPD(s.V(shift), s.V(qs), s.V(qs))
		VDIVPD(s.V(qs), s.V(zs), s.V(qs))
		if masked {
			s.ClearUnmasked(qs)
		}
		s.Store(qs, at(q), masked)
		VFMADD231PD(s.V(qs), s.V(zs), s.V(sum))
		VFMADD231PD(s.V(qs), s.V(qs), s.V(squares))
	})
	result(s, sum, 0)
	result(s, squares, 1)
	vec.End()
}

func ratios(s vec.ISA) {
	s.Func("ratios", "func(w, d []float64, origin, shift, pole float64)")
	const origin, shift, pole, above, below, ws = 0, 1, 2, 3, 4, 5
	w, d := base("w"), base("d")
	broadcast(s, "origin", origin)
	broadcast(s, "shift", shift)
	broadcast(s, "pole", pole)
	s.Sweep(Load(Param("d").Len(), GP64()), 1, func(_ int, at address, masked bool) {
		s.Load(at(d), above, masked)
		s.Load(at(w), ws, masked)
		VSUBPD(s.V(pole), s.V(above), s.V(below))
		VSUBPD(s.V(origin), s.V(above), s.V(above))
		VSUBPD(s.V(shift), s.V(above), s.V(above))
		VDIVPD(s.V(below), s.V(above), s.V(above))
		VMULPD(s.V(above), s.V(ws), s.V(ws))
		s.Store(ws, at(w), masked)
	})
	vec.End()
}
