package grid

// box is a cuboid along the axes.
type box struct{ lo, hi [3]float64 }

func pointBox(p [3]float64) box { return box{p, p} }

func (b *box) include(p [3]float64) {
	for axis, x := range p {
		b.lo[axis], b.hi[axis] = min(b.lo[axis], x), max(b.hi[axis], x)
	}
}

// separation returns, along each axis, the least and the greatest distance between a point of b and one of c.
func (b *box) separation(c *box) (least, greatest [3]float64) {
	for axis := range 3 {
		least[axis] = max(0, b.lo[axis]-c.hi[axis], c.lo[axis]-b.hi[axis])
		greatest[axis] = max(b.hi[axis]-c.lo[axis], c.hi[axis]-b.lo[axis])
	}
	return least, greatest
}

func squaredDistance(a, b [3]float64) float64 {
	x, y, z := a[0]-b[0], a[1]-b[1], a[2]-b[2]
	return x*x + y*y + z*z
}
