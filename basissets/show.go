package basissets

import (
	"bytes"
	"fmt"
	"io"
	"strconv"
	"strings"

	"gridbse/gto"
)

// Summary describes a built-in set.
type Summary struct {
	Name      string
	Cartesian bool
	Elements  string // as in "H-Ar, Ca-Kr"
}

// List describes the built-in sets, family by family.
func List() ([]Summary, error) {
	var list []Summary
	for _, b := range builtins() {
		s, err := load(b)
		if err != nil {
			return nil, err
		}
		list = append(list, Summary{s.name, s.cartesian, ranges(s.covered())})
	}
	return list, nil
}

// Write writes a built-in set or a basis file in NWChem form, with its core potentials, and
// its citations as comments: the given elements, or else all that it has.
func Write(w io.Writer, name string, elements ...gto.Element) error {
	s, err := open(name)
	if err != nil {
		return err
	}
	if len(elements) == 0 {
		elements = s.covered()
	}
	var out, potentials bytes.Buffer
	fmt.Fprintf(&out, "# %q\n", s.name)
	for _, citation := range citations(elements, func(gto.Element) *set { return s }) {
		fmt.Fprintf(&out, "# %s\n", citation)
	}
	form := "SPHERICAL"
	if s.cartesian {
		form = "CARTESIAN"
	}
	fmt.Fprintf(&out, "BASIS %q %s\n", orbitalBlock, form)
	for _, e := range elements {
		entry, err := s.usable(e)
		if err != nil {
			return err
		}
		for _, shell := range merge(entry.radials) {
			writeShell(&out, e, shell)
		}
		if entry.potential != nil {
			writePotential(&potentials, e, entry.potential.Potential)
		}
	}
	out.WriteString("END\n")
	if potentials.Len() > 0 {
		fmt.Fprintf(&out, "ECP\n%sEND\n", &potentials)
	}
	if s.namesPotential {
		out.WriteString("ASSOCIATED_ECP\n")
	}
	_, err = out.WriteTo(w)
	return err
}

func writeNumber(out *bytes.Buffer, x float64) {
	text := strconv.FormatFloat(x, 'f', -1, 64)
	if !strings.Contains(text, ".") {
		text += ".0"
	}
	fmt.Fprintf(out, " %17s", text)
}

func writeShell(out *bytes.Buffer, e gto.Element, shell gto.Shell) {
	fmt.Fprintf(out, "%v %c\n", e, shellLetters[shell.L])
	for p, exponent := range shell.Exponents {
		writeNumber(out, exponent)
		for _, coefficients := range shell.Coefficients {
			writeNumber(out, coefficients[p])
		}
		out.WriteByte('\n')
	}
}

func writePotential(out *bytes.Buffer, e gto.Element, p gto.Potential) {
	part := func(name string, terms []gto.PotentialTerm) {
		fmt.Fprintf(out, "%v %s\n", e, name)
		if terms == nil { // other programs expect every part
			terms = []gto.PotentialTerm{{Power: 2, Exponent: 1}}
		}
		for _, t := range terms {
			fmt.Fprint(out, t.Power)
			writeNumber(out, t.Exponent)
			writeNumber(out, t.Coefficient)
			out.WriteByte('\n')
		}
	}
	fmt.Fprintf(out, "%v nelec %d\n", e, p.Electrons)
	part("ul", p.Local)
	for l, terms := range p.Projected {
		part(shellLetters[l:l+1], terms)
	}
}
