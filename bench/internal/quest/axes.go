package quest

import (
	"math"
	"slices"
)

// In C2v and D2h the B labels depend on which axis is called what, and the database keeps to no one
// convention, nor always to the orientation of its files. Its axes are found here from the geometry
// and from its own orbital types and oscillator strengths. No computed energy enters.

// naming gives, for each of the database's axes x, y and z, gridbse's axis that it is.
type naming [3]int

var same, swapped = naming{0, 1, 2}, naming{1, 0, 2}

const (
	// inPlane is how far from a plane, in bohr, an atom may be and still lie in it.
	inPlane = 0.01
	// bright is the least oscillator strength that shows a transition to be allowed.
	bright = 0.001
)

// bLabels lists the labels that belong to x, y and z: those of a translation along the axis, and in D2h of a rotation about it.
var bLabels = map[string][][3]string{
	"C2v": {{"B1", "B2", "A1"}},
	"D2h": {{"B3u", "B2u", "B1u"}, {"B3g", "B2g", "B1g"}},
}

// rename returns gridbse's label for one of the database's.
func (n naming) rename(group, label string) string {
	for _, labels := range bLabels[group] {
		if axis := slices.Index(labels[:], label); axis >= 0 {
			return labels[n[axis]]
		}
	}
	return label
}

// namings returns the ways to name the axes that the evidence leaves. Of those that contradict
// the database least, it takes Mulliken's, with a flat skeleton in yz, or for any other skeleton
// that of the geometry file. Failing that, it puts the brightest π→π* state along the longest axis.
func (m *Molecule) namings(c *Calculation) []naming {
	all := []naming{same, swapped}
	switch {
	case bLabels[c.PointGroup] == nil:
		return all[:1]
	case c.PointGroup == "D2h":
		all = append(all, naming{0, 2, 1}, naming{1, 2, 0}, naming{2, 0, 1}, naming{2, 1, 0})
	}
	reach := c.reach()
	usual, odd := c.fileNaming(), []string(nil)
	if normal := slices.IndexFunc(reach[:2], func(r float64) bool { return r < inPlane }); normal >= 0 {
		usual = all[normal]
		for _, label := range []string{"B1", "B3u", "B1g", "B2g"} {
			odd = append(odd, usual.rename(c.PointGroup, label))
		}
	}
	fewest := len(m.States)
	for _, n := range all {
		fewest = min(fewest, m.contradictions(c, n, odd))
	}
	all = slices.DeleteFunc(all, func(n naming) bool { return m.contradictions(c, n, odd) > fewest })
	if slices.Contains(all, usual) {
		return []naming{usual}
	}
	brightest := State{Strength: bright}
	for _, s := range m.States {
		if s.Type == "ppi" && s.Strength > brightest.Strength {
			brightest = s
		}
	}
	longest := bLabels[c.PointGroup][0][slices.Index(reach[:], slices.Max(reach[:]))]
	along := slices.DeleteFunc(slices.Clone(all), func(n naming) bool { return n.rename(c.PointGroup, brightest.Symmetry) != longest })
	if len(along) > 0 {
		return along
	}
	return all
}

// contradictions counts the states that a naming makes impossible: a π→π* state with one of the labels
// that are odd in the plane of a flat skeleton, or a radical's bright B1 ↔ B2 transition.
func (m *Molecule) contradictions(c *Calculation, n naming, odd []string) (count int) {
	for _, s := range m.States {
		label := n.rename(c.PointGroup, s.Symmetry)
		forbidden := label+c.GroundState == "B1B2" || label+c.GroundState == "B2B1"
		if s.Type == "ppi" && slices.Contains(odd, label) || forbidden && s.Strength >= bright {
			count++
		}
	}
	return count
}

// reach returns the extent of the skeleton along each of gridbse's axes.
func (c *Calculation) reach() (reach [3]float64) {
	for k, axis := range c.Axes {
		for _, a := range c.Skeleton {
			for _, b := range c.Skeleton {
				reach[k] = max(reach[k], (a[0]-b[0])*axis[0]+(a[1]-b[1])*axis[1]+(a[2]-b[2])*axis[2])
			}
		}
	}
	return reach
}

// fileNaming pairs each axis of the geometry file with the nearest of gridbse's.
func (c *Calculation) fileNaming() (n naming) {
	for file := range n {
		for ours, axis := range c.Axes {
			if math.Abs(axis[file]) > math.Abs(c.Axes[n[file]][file]) {
				n[file] = ours
			}
		}
	}
	return n
}
