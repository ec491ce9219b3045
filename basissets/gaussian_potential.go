package basissets

import (
	"gridbse/internal/input/textfile"
	"gridbse/internal/physics/ecp"
)

// readPotential reads what follows a line with a name, the local part's angular momentum
// and the number of core electrons: the local part, and then each projector from s upwards.
func (r *gaussianReader) readPotential(header textfile.Line) error {
	projectors, _ := textfile.Integer(header.Fields[1])
	if projectors < 0 || projectors > len(shellLetters) {
		return header.Errorf("a core potential cannot have %d projectors; write its name, its highest angular momentum and its electrons", projectors)
	}
	p := &potential{counted: true}
	p.Electrons, _ = textfile.Integer(header.Fields[2])
	for l := localPart; l < projectors; l++ {
		rows, err := r.readTerms(header)
		if err != nil {
			return err
		}
		if err := p.addPart(header, l, rows); err != nil {
			return err
		}
	}
	for _, e := range r.current {
		if r.entry(e).potential != nil {
			return header.Errorf("%s has a second core potential; keep one", e.Name())
		}
		r.entry(e).potential = p
	}
	return nil
}

// readTerms reads one part: a title, which may be blank, the number of terms, and the terms.
// A fourth number on a row is a spin-orbit coefficient.
func (r *gaussianReader) readTerms(header textfile.Line) ([][]float64, error) {
	isCount := func(line textfile.Line) bool { return len(line.Fields) == 1 && textfile.IsPlainInteger(line.Fields[0]) }
	count, _ := r.lines.NextFilled()
	if next, _ := r.lines.Peek(); isCount(next) && !isCount(count) && !isTerm(count) {
		count, _ = r.lines.NextFilled()
	}
	if !isCount(count) {
		return nil, header.Errorf("the core potential lacks a part, or a part has other terms than it announces; give each a title, the number of its terms, and the terms")
	}
	announced, _ := textfile.Integer(count.Fields[0])
	if announced < 0 || announced > ecp.MaxTerms {
		return nil, tooManyTerms(count)
	}
	var rows [][]float64
	for range announced {
		line, ok := r.lines.NextFilled()
		if !ok || !isRow(line.Fields) {
			return nil, count.Errorf("%d terms announced, %d found; correct the number, or add the missing terms", announced, len(rows))
		}
		row, err := readTerm(&r.numbers, line, 4)
		if err != nil {
			return nil, err
		}
		rows = append(rows, row)
	}
	return rows, nil
}

func isTerm(line textfile.Line) bool {
	return len(line.Fields) > 2 && textfile.IsNumber(line.Fields[0]) && textfile.IsNumber(line.Fields[1])
}
