package basissets

import (
	"os"
	"slices"
	"strings"

	"gridbse/gto"
	"gridbse/internal/fault"
	"gridbse/internal/input/textfile"
)

// fallback takes the place of an element for the set after "else=".
const fallback gto.Element = -1

// choice is a parsed spec: a set for some elements, under element 0 the set for all others, and perhaps a fallback.
type choice struct {
	sets  map[gto.Element]*set
	names []string
	files []string
}

func (c *choice) setOf(e gto.Element) *set {
	if s := c.sets[e]; s != nil {
		return s
	}
	return c.sets[0]
}

// fallBack makes an exception of each element of the molecule that only the fallback has.
func (c *choice) fallBack(mol gto.Molecule) {
	other := c.sets[fallback]
	if other == nil {
		return
	}
	for _, atom := range mol.Atoms {
		if e, first := atom.Element, c.sets[0]; c.sets[e] == nil && (first == nil || !first.has(e)) && other.has(e) {
			c.sets[e], c.names = other, append(c.names, e.String()+"="+other.name)
		}
	}
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

func parseSpec(spec string) (*choice, error) {
	c := &choice{sets: map[gto.Element]*set{}}
	parts := []string{spec}
	if !exists(spec) {
		parts = splitSpec(spec)
	}
	for _, part := range parts {
		element, name, prefix := gto.Element(0), strings.TrimSpace(part), ""
		if left, right, found := strings.Cut(name, "="); found && !exists(name) {
			var ok bool
			if left = strings.TrimSpace(left); strings.EqualFold(left, "else") {
				element = fallback
			} else if element, ok = gto.ParseElement(left); !ok {
				return nil, fault.Input("unknown element %s in --basis; write it like cc-pvdz,O=aug-cc-pvdz", textfile.Quote(left))
			}
			name, prefix = strings.TrimSpace(right), element.String()+"="
		}
		if c.sets[element] != nil {
			return nil, fault.Input("--basis %s gives two sets for the same atoms; write it like cc-pvdz,O=aug-cc-pvdz, or compare sets with gridbse batch", textfile.Quote(spec))
		}
		s, err := open(name)
		if err != nil {
			return nil, err
		}
		if c.sets[element] = s; element != fallback {
			c.names = append(c.names, prefix+s.name)
		}
		if s.path != "" && !slices.Contains(c.files, s.path) {
			c.files = append(c.files, s.path)
		}
	}
	return c, nil
}

// splitSpec splits at commas outside parentheses, which 6-31g(d,p) has.
func splitSpec(spec string) []string {
	var parts []string
	depth, start := 0, 0
	for i, c := range spec {
		switch {
		case c == '(':
			depth++
		case c == ')':
			depth--
		case c == ',' && depth == 0:
			parts, start = append(parts, spec[start:i]), i+1
		}
	}
	return append(parts, spec[start:])
}

// open prefers a built-in set, so that no file in the working folder changes a run unasked.
func open(name string) (*set, error) {
	if b := findBuiltin(name); b != nil {
		return load(b)
	}
	if !strings.ContainsAny(name, `./\`) && !exists(name) {
		return nil, unknownName(name)
	}
	f, err := textfile.Open(name)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	s, err := parse(f, name)
	if err != nil {
		return nil, err
	}
	s.path = name
	return s, nil
}
