package formats

import (
	"math"
	"slices"
)

// operation maps a point to its image.
type operation func([3]float64) [3]float64

func signs(x, y, z float64) operation {
	return func(p [3]float64) [3]float64 { return [3]float64{x * p[0], y * p[1], z * p[2]} }
}

func turnAboutZ(order float64) operation {
	sin, cos := math.Sincos(2 * math.Pi / order)
	return func(p [3]float64) [3]float64 { return [3]float64{cos*p[0] - sin*p[1], sin*p[0] + cos*p[1], p[2]} }
}

func swapXY(p [3]float64) [3]float64 { return [3]float64{p[1], p[0], p[2]} }

func cycleAxes(p [3]float64) [3]float64 { return [3]float64{p[1], p[2], p[0]} }

// pointGroups holds the generators of the groups as NWChem's manual lays them: the main
// axis is z, and a threefold or sixfold axis has a mirror plane through the line x = y.
var pointGroups = map[string][]operation{
	"c1":  nil,
	"ci":  {signs(-1, -1, -1)},
	"cs":  {signs(1, 1, -1)},
	"c2":  {signs(-1, -1, 1)},
	"c2h": {signs(-1, -1, 1), signs(1, 1, -1)},
	"c2v": {signs(-1, 1, 1), signs(1, -1, 1)},
	"d2":  {signs(-1, -1, 1), signs(1, -1, -1)},
	"d2h": {signs(-1, 1, 1), signs(1, -1, 1), signs(1, 1, -1)},
	"c3v": {turnAboutZ(3), swapXY},
	"d3h": {turnAboutZ(3), swapXY, signs(1, 1, -1)},
	"d6h": {turnAboutZ(6), swapXY, signs(1, 1, -1)},
	"td":  {cycleAxes, swapXY, signs(-1, -1, 1)},
	"oh":  {cycleAxes, swapXY, signs(-1, 1, 1)},
}

// sameSite is how far, in the file's unit, an image may lie from an atom that it stands for: twice NWChem's own tolerance.
const sameSite = 0.02

// addImages completes the atoms that are unique under a group.
func (f *Frame) addImages(generators []operation) error {
	for i := 0; i < len(f.Atoms); i++ { // reaches the images too
		for _, generate := range generators {
			image := f.Atoms[i]
			image.Position = generate(image.Position)
			if slices.ContainsFunc(f.Atoms, func(a Atom) bool {
				return a.Element == image.Element && distance(a.Position, image.Position) < sameSite
			}) {
				continue
			}
			if err := f.add(image); err != nil {
				return err
			}
		}
	}
	return nil
}
