package formats

import (
	"regexp"
	"slices"
	"strings"

	"gridbse/internal/input/textfile"
)

// orcaOwnBasis starts a basis set or a potential for one atom, which runs to "end".
var orcaOwnBasis = regexp.MustCompile(`(?i)^(?:new|add)(?:\w*gto|ecp)$`)

func (f *Frame) readORCARows(z *zmatrix, opening textfile.Line, rows []textfile.Line, kind string) (err error) {
	inBasis := false
	for _, line := range rows {
		var w []string
		for _, word := range line.Fields {
			switch {
			case inBasis || orcaOwnBasis.MatchString(word):
				inBasis = !strings.EqualFold(word, "end")
			case word != "$": // marks a frozen coordinate
				w = append(w, strings.TrimSuffix(word, "$"))
			}
		}
		if len(w) == 0 {
			continue
		}
		if w, err = orcaRow(line, w, kind); err != nil {
			return err
		}
		if err := z.add(line, w); err != nil {
			return err
		}
	}
	if inBasis {
		return opening.Errorf("an atom's own basis set in this block has no end; add it")
	}
	f.Atoms, err = z.atoms(opening)
	return err
}

// orcaRow drops an atom's mass, and puts "NA NB NC distance angle dihedral" in the order of a Z-matrix.
func orcaRow(line textfile.Line, w []string, kind string) ([]string, error) {
	if n := len(w); n > 2 && strings.EqualFold(w[n-2], "m") && textfile.IsNumber(w[n-1]) {
		w = w[:n-2]
	}
	switch {
	case strings.EqualFold(w[0], "q"), strings.Contains(line.Text, ">"), slices.Contains(w[1:], "Z"), slices.Contains(w[1:], "z"):
		return nil, line.Errorf("point charges, embedding potentials and changed nuclear charges are not supported; remove them")
	case kind == "gzmt":
		return w, nil
	case !strings.HasPrefix(kind, "int") && len(w) == 4:
		return w, nil
	case !strings.HasPrefix(kind, "int"):
		return nil, line.Errorf("%s is not an atom; write a symbol and then x, y and z", textfile.Quote(line.Text))
	case len(w) != 7:
		return nil, line.Errorf("%s is not an atom; write a symbol, three atoms' numbers, a distance, an angle and a dihedral", textfile.Quote(line.Text))
	}
	row := []string{w[0]}
	for k := 1; k <= 3 && w[k] != "0"; k++ {
		row = append(row, w[k], w[k+3])
	}
	return row, nil
}
