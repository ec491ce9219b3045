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
	for _, b := range builtins {
		s, err := b.load()
		if err != nil {
			return nil, err
		}
		list = append(list, Summary{s.name, s.cartesian, ranges(s.covered())})
	}
	return list, nil
}

// Write writes a built-in set or a basis file in NWChem form, with its citations
// as comments: the given elements, or else all that it has.
func Write(w io.Writer, name string, elements ...gto.Element) error {
	s, err := open(name)
	if err != nil {
		return err
	}
	if len(elements) == 0 {
		elements = s.covered()
	}
	var out bytes.Buffer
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
	}
	out.WriteString("END\n")
	_, err = out.WriteTo(w)
	return err
}

func writeShell(out *bytes.Buffer, e gto.Element, shell gto.Shell) {
	number := func(x float64) {
		text := strconv.FormatFloat(x, 'f', -1, 64)
		if !strings.Contains(text, ".") {
			text += ".0"
		}
		fmt.Fprintf(out, " %17s", text)
	}
	fmt.Fprintf(out, "%v %c\n", e, shellLetters[shell.L])
	for p, exponent := range shell.Exponents {
		number(exponent)
		for _, coefficients := range shell.Coefficients {
			number(coefficients[p])
		}
		out.WriteByte('\n')
	}
}
