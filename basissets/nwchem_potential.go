package basissets

import (
	"cmp"
	"strings"

	"gridbse/gto"
	"gridbse/internal/input/textfile"
	"gridbse/internal/physics/ecp"
)

// skipBlock passes over the lines up to END.
func (r *nwchemReader) skipBlock() {
	for line, ok := r.lines.NextFilled(); ok && !strings.EqualFold(line.Fields[0], "end"); {
		line, ok = r.lines.NextFilled()
	}
}

// readPotentials reads an ECP block. A fault refuses only the element that has it.
func (r *nwchemReader) readPotentials(opening textfile.Line) error {
	var last *entry
	for line, ok := r.lines.NextFilled(); ok; line, ok = r.lines.NextFilled() {
		tag := line.Fields[0]
		e, known := symbol(strings.TrimRight(tag, "0123456789"))
		switch {
		case strings.EqualFold(tag, "end"):
			return nil
		case tag == "*":
			r.namesPotential = true
		case known:
			last = r.entry(e)
			last.problem = cmp.Or(last.problem, r.readPotentialLine(line, e))
		case last == nil || !isRow(line.Fields):
			return line.Errorf("%s does not fit an ECP block; start each part with a line such as \"I nelec 28\", \"I ul\" or \"I S\", and close the block with END", textfile.Quote(line.Text))
		case last.problem == nil:
			last.problem = line.Errorf("a term of no part of the core potential; put a line such as \"I ul\" or \"I S\" before it")
		}
	}
	if last != nil {
		last.problem = cmp.Or(last.problem, opening.Errorf("the ECP block has no END, so its last potential may be cut off; complete the block"))
	}
	return nil
}

// readPotentialLine reads the number of electrons, or a part with its terms.
func (r *nwchemReader) readPotentialLine(line textfile.Line, e gto.Element) error {
	entry, f := r.entry(e), line.Fields
	if entry.potential == nil {
		entry.potential = new(potential)
	}
	p, kind := entry.potential, strings.ToUpper(strings.Join(f[1:], " "))
	electrons, counts := textfile.Integer(strings.TrimPrefix(kind, "NELEC "))
	switch _, plain := symbol(f[0]); {
	case !plain:
		return line.Errorf("the core potential is for the atoms tagged %s alone; write %v to give it to all", textfile.Quote(f[0]), e)
	case strings.HasPrefix(kind, "LIBRARY"):
		return line.Errorf("the core potential of %s refers to NWChem's library; write its terms out", e.Name())
	case counts && p.counted:
		return line.Errorf("%s has a second core potential; keep one", e.Name())
	case counts:
		p.Electrons, p.counted = electrons, true
		return nil
	case kind == "UL":
		return r.readPart(line, p, localPart)
	case len(kind) == 1 && strings.Contains(shellLetters, kind):
		return r.readPart(line, p, strings.Index(shellLetters, kind))
	}
	return line.Errorf("%s is no part of a core potential; write nelec and a number, ul, or a letter such as S", textfile.Quote(line.Text))
}

func (r *nwchemReader) readPart(header textfile.Line, p *potential, l int) error {
	var rows [][]float64
	for line, ok := r.lines.Peek(); ok && textfile.IsNumber(line.Fields[0]) && len(rows) <= ecp.MaxTerms; line, ok = r.lines.Peek() {
		r.lines.NextFilled()
		row, err := readTerm(&r.numbers, line, 3)
		if err != nil {
			return err
		}
		rows = append(rows, row)
	}
	if rows == nil {
		return header.Errorf("this part of the core potential has no terms; add them, or remove the line")
	}
	return p.addPart(header, l, rows)
}
