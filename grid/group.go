package grid

import (
	"cmp"
	"math"
	"slices"

	"gridbse/internal/arith/tile"
)

// group is a set of primitives of like width and place. Their 1D functions are
// sampled on one level and are highly redundant, so they share a fit on each axis.
type group struct {
	members []*primitive // by falling degree
	level   int
	centres box
	// narrow and wide bound 1/exponent over the members, their polynomials allowed for.
	narrow, wide float64
	logWeight    float64
}

// groupRadius is how far a member may lie from its group's founder, in widths of the level's sharpest Gaussian.
const groupRadius = 9

// cluster sorts primitives into groups: each joins the nearest group of its level
// whose founder is near enough, or founds one. The weightiest go first.
func (g *Grid) cluster(primitives []*primitive) []*group {
	slices.SortStableFunc(primitives, func(a, b *primitive) int { return cmp.Compare(b.weight, a.weight) })
	var groups []*group
	byLevel := map[int][]*group{}
	for _, p := range primitives {
		level := g.level(p.exponent, p.degree)
		radius := groupRadius * g.spacingAt(level) / g.spacingFor(1)
		if math.IsInf(p.exponent, 1) {
			radius = 0 // a point charge has a fit of its own
		}
		var home *group
		nearest := radius * radius
		for _, candidate := range byLevel[level] {
			if d := squaredDistance(candidate.members[0].centre, p.centre); d < nearest {
				home, nearest = candidate, d
			}
		}
		if home == nil {
			home = &group{level: level, centres: pointBox(p.centre), narrow: math.Inf(1), logWeight: math.Log(p.weight)}
			groups, byLevel[level] = append(groups, home), append(byLevel[level], home)
		}
		home.members = append(home.members, p)
		home.centres.include(p.centre)
		home.narrow = min(home.narrow, 1/(p.exponent*stretch(p.degree)))
		home.wide = max(home.wide, stretch(p.degree)/p.exponent)
	}
	for _, group := range groups {
		slices.SortStableFunc(group.members, func(a, b *primitive) int { return b.degree - a.degree })
	}
	return groups
}

// columnGroup is a group laid out as the columns of an integral block, one 1D function after another.
type columnGroup struct {
	*group
	fits   [3]fit
	strips []strip
}

// strip is a few 1D functions, and the components made of them.
type strip struct {
	first, functions int
	components       []component
}

// component is a rank-1 tensor: the place in its strip of each factor.
type component struct {
	factors [3]int
	targets []tile.Target
}

func (g *Grid) columnGroups(primitives []*primitive) []*columnGroup {
	var columns []*columnGroup
	for _, group := range g.cluster(primitives) {
		column, layout := layOutColumns(group)
		column.fits = g.fitGroup(group, layout, nil)
		columns = append(columns, column)
	}
	return columns
}

func layOutColumns(group *group) (*columnGroup, functionLayout) {
	c := &columnGroup{group: group}
	layout := functionLayout{step: 1}
	for _, member := range group.members {
		functions := member.degree + 1
		if len(c.strips) == 0 || c.strips[len(c.strips)-1].functions+functions > tile.Rows {
			c.strips = append(c.strips, strip{first: layout.count})
		}
		s := &c.strips[len(c.strips)-1]
		for i, targets := range member.targets {
			if n := powers[i]; targets != nil {
				s.components = append(s.components, component{[3]int{s.functions + n[0], s.functions + n[1], s.functions + n[2]}, targets})
			}
		}
		layout.first = append(layout.first, layout.count)
		s.functions += functions
		layout.count += functions
	}
	return c, layout
}
