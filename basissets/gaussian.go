package basissets

import (
	"cmp"
	"strings"

	"gridbse/gto"
	"gridbse/internal/input/textfile"
)

// gaussianReader holds the state between the lines of a Gaussian 94 file.
type gaussianReader struct {
	*set
	lines    textfile.Cursor
	numbers  textfile.Numbers
	current  []gto.Element // the elements of the open block
	skipping bool          // through what follows a fault
}

// gaussianElements reads a block's first line: symbols, each perhaps after a minus sign, and then 0.
func gaussianElements(fields []string) []gto.Element {
	if n := len(fields) - 1; fields[n] == "0" {
		fields = fields[:n]
	} else if n > 0 {
		return nil
	}
	var elements []gto.Element
	for _, field := range fields {
		e, ok := symbol(strings.TrimPrefix(field, "-"))
		if !ok {
			return nil
		}
		elements = append(elements, e)
	}
	return elements
}

// isGaussianShell recognises a shell's type and number of rows, perhaps with a scale factor.
func isGaussianShell(fields []string) bool {
	if len(fields) < 2 || len(fields) > 4 || !shellType.MatchString(fields[0]) {
		return false
	}
	rows, _ := textfile.Integer(fields[1])
	return rows > 0
}

func (s *set) readGaussian(file textfile.File) error {
	r := &gaussianReader{set: s, lines: file.Lines()}
	var first error
	for line, ok := r.lines.NextFilled(); ok; line, ok = r.lines.NextFilled() {
		after := r.lines
		err := r.readLine(line)
		if err == nil {
			continue
		}
		if first = cmp.Or(first, err); r.current == nil {
			return first
		}
		// Libraries in circulation have faults in single elements, which need not stop the others.
		for _, e := range r.current {
			r.entry(e).problem = first
		}
		r.lines, r.skipping = after, true
	}
	return nil
}

func (r *gaussianReader) readLine(line textfile.Line) error {
	f := line.Fields
	elements := gaussianElements(f)
	switch word := strings.ToLower(f[0]); {
	case strings.HasPrefix(word, "**"), word == "++++":
		r.current, r.skipping = nil, false
	case elements != nil && (len(f) > 1 || !r.skipping):
		r.current, r.skipping = elements, false
		r.warnOfSecondBlock(line)
	case r.skipping:
	case len(f) == 1 && (word == "cartesian" || word == "spherical"):
		r.cartesian = word == "cartesian"
	case r.current != nil && isGaussianShell(f):
		return r.readShell(line)
	case r.current != nil && len(f) == 3 && !textfile.IsNumber(word) && textfile.IsPlainInteger(f[1]) && textfile.IsPlainInteger(f[2]):
		return r.readPotential(line)
	case r.current != nil && isRow(f):
		return line.Errorf("a row that no shell announces; correct the number of rows in the shell's first line")
	case r.current != nil:
		return line.Errorf("%s does not start a shell; write its type, rows and scale factor, as in \"S 3 1.00\"", textfile.Quote(line.Text))
	case isGaussianShell(f), len(f) == 2 && f[1] == "0":
		return line.Errorf("%s does not start an element; write its symbol and 0, as in \"O 0\"", textfile.Quote(line.Text))
	}
	return nil
}

func (r *gaussianReader) warnOfSecondBlock(line textfile.Line) {
	if next, ok := r.lines.Peek(); !ok || !isGaussianShell(next.Fields) {
		return
	}
	for _, e := range r.current {
		if entry := r.entry(e); len(entry.radials) > 0 {
			entry.warnings = []string{line.Sprintf("%s has a second block, whose functions are added to the first; remove one if they are alternatives", e.Name())}
		}
	}
}

func (r *gaussianReader) readShell(header textfile.Line) error {
	kind := header.Fields[0]
	announced, _ := textfile.Integer(header.Fields[1])
	if announced > maxPrimitives {
		return tooManyPrimitives(header)
	}
	scale := 1.0
	if len(header.Fields) > 2 {
		var ok bool
		if scale, ok = textfile.Number(header.Fields[2]); !ok || scale <= 0 {
			return header.Errorf("the scale factor %s is not a positive number; write 1.00 for none", textfile.Quote(header.Fields[2]))
		}
	}
	first, _ := r.lines.Peek()
	ls := momenta(kind, len(first.Fields)-1)
	var rows [][]float64
	for range announced {
		line, ok := r.lines.NextFilled()
		if !ok || !isRow(line.Fields) || gaussianElements(line.Fields) != nil {
			return header.Errorf("%d rows announced, %d found; correct the number, or add the missing rows", announced, len(rows))
		}
		row, err := r.numbers.Read(line, line.Fields)
		if err != nil {
			return err
		}
		if len(row) != len(ls)+1 {
			return wrongWidth(line, kind, len(ls)+1)
		}
		row[0] *= scale * scale
		rows = append(rows, row)
	}
	for _, e := range r.current {
		if err := r.entry(e).add(header, ls, rows); err != nil {
			return err
		}
	}
	return nil
}
