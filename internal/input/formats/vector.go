package formats

import "math"

func scaled(c float64, a [3]float64) [3]float64 { return [3]float64{c * a[0], c * a[1], c * a[2]} }

func plus(a, b [3]float64) [3]float64 { return [3]float64{a[0] + b[0], a[1] + b[1], a[2] + b[2]} }

func minus(a, b [3]float64) [3]float64 { return [3]float64{a[0] - b[0], a[1] - b[1], a[2] - b[2]} }

func dot(a, b [3]float64) float64 { return a[0]*b[0] + a[1]*b[1] + a[2]*b[2] }

func cross(a, b [3]float64) [3]float64 {
	return [3]float64{a[1]*b[2] - a[2]*b[1], a[2]*b[0] - a[0]*b[2], a[0]*b[1] - a[1]*b[0]}
}

func norm(a [3]float64) float64 { return math.Sqrt(dot(a, a)) }

func distance(a, b [3]float64) float64 {
	x, y, z := a[0]-b[0], a[1]-b[1], a[2]-b[2]
	return math.Sqrt(x*x + y*y + z*z)
}

// direction returns the unit vector from one point to another.
func direction(from, to [3]float64) [3]float64 { return scaled(1/distance(from, to), minus(to, from)) }

// collinearSine is the sine of 0.006°, below which three points define no plane.
const collinearSine = 1e-4

// place returns the point p at a distance from a, with an angle p-a-b and a dihedral p-a-b-c in IUPAC's sense.
func place(points [3][3]float64, length, angle, dihedral float64) ([3]float64, bool) {
	a, b, c := points[0], points[1], points[2]
	axis := direction(b, a)
	p := plus(a, scaled(-length*math.Cos(angle), axis))
	if math.Abs(math.Sin(angle)) < 1e-12 { // on the axis, whatever the dihedral
		return p, a != b
	}
	normal := cross(direction(c, b), axis)
	if !(norm(normal) > collinearSine) {
		return p, false
	}
	normal = scaled(1/norm(normal), normal)
	across := plus(scaled(math.Cos(dihedral), cross(normal, axis)), scaled(math.Sin(dihedral), normal))
	return plus(p, scaled(length*math.Sin(angle), across)), true
}
