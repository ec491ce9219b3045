package display

import (
	"fmt"
	"strings"

	"gridbse/pipeline"
)

// Axes says along which directions of the input the labels' x, y and z lie. It
// gives z alone where the group's labels do not depend on the other two.
func Axes(s pipeline.Symmetry) string {
	if s.Axes == nil {
		return ""
	}
	first := 2
	if name := s.PointGroup; !strings.Contains(name, "inf") && (name[0] == 'D' || strings.HasSuffix(name, "v")) {
		first = 0
	}
	var parts []string
	for axis := first; axis < 3; axis++ {
		var numbers []string
		for _, x := range s.Axes[axis] {
			numbers = append(numbers, strings.TrimSuffix(Fixed(x, 2), ".00"))
		}
		parts = append(parts, fmt.Sprintf("%c = (%s)", "xyz"[axis], strings.Join(numbers, " ")))
	}
	return strings.Join(parts, ", ")
}

// PointGroup names the group, and the ground state's label where that is not bound to be the symmetric one.
func PointGroup(r *pipeline.Result) string {
	text := r.PointGroup
	if r.PointGroup == "Kh" {
		text += " (an atom)"
	}
	if r.Chiral {
		text += ", chiral"
	}
	if r.Geometry.Multiplicity > 1 && r.GroundState != "" {
		text += ", ground state " + r.GroundState
	}
	return text
}

func (p *page) symmetry(r *pipeline.Result) {
	p.line("")
	text := PointGroup(r)
	if axes := Axes(r.Symmetry); axes != "" {
		text += "; axes " + axes
	}
	p.paragraph("Point group", text)
	for _, note := range r.SymmetryNotes {
		p.paragraph("", "note: "+note)
	}
	label := "Orbitals"
	for _, c := range Channels(r) {
		for _, side := range [2][2]int{{c.Occupied - frontier, c.Occupied}, {c.Occupied, c.Occupied + frontier}} {
			var parts []string
			for i := side[0]; i < side[1]; i++ {
				if name := OrbitalSymmetry(r, i+1, c.Spin); name != "" {
					parts = append(parts, Orbital(i+1, c.Occupied)+" "+name)
				}
			}
			if parts != nil {
				p.paragraph(label, c.Prefix+strings.Join(parts, ", "))
				label = ""
			}
		}
	}
}
