package gto

import (
	"regexp"
	"slices"
	"strings"

	"gridbse/internal/input/textfile"
)

// maxHeading is the most lines of text that may stand before the atoms.
const maxHeading = 50

// xyzBlock is the lines of one XYZ frame, sorted by what they are.
type xyzBlock struct {
	count    textfile.Line // Number is 0 if the atoms are not counted
	heading  []textfile.Line
	rows     []textfile.Line
	trailer  textfile.Line // a cell vector after the atoms, if any
	warnings []string
}

func xyzFrames(file textfile.File) frameReader {
	lines, first := file.Lines(), true
	return func() (*frame, error) {
		if _, more := lines.Peek(); !more && !first {
			return nil, nil
		}
		first = false
		var b xyzBlock
		err := b.readHeading(&lines)
		switch {
		case err != nil:
		case b.count.Number == 0:
			err = b.readUncounted(&lines)
		default:
			err = b.readCounted(&lines)
		}
		if err != nil {
			skipToCount(&lines)
			return nil, err
		}
		return b.frame()
	}
}

func skipToCount(lines *textfile.Cursor) {
	for {
		before := *lines
		if line, ok := lines.NextFilled(); !ok || isCount(line) {
			*lines = before
			return
		}
	}
}

// isCount reports whether a line is a whole number, alone or followed by words.
func isCount(line textfile.Line) bool {
	f := line.Fields
	if len(f) == 0 {
		return false
	}
	n, ok := textfile.Integer(f[0])
	return ok && n >= 0 && (len(f) == 1 || !textfile.IsNumber(f[1]) && countNumbers(f) < 4)
}

func countNumbers(fields []string) int {
	n := 0
	for _, field := range fields {
		if textfile.IsNumber(field) {
			n++
		}
	}
	return n
}

// resemblesAtom reports whether a line is meant as an atom, though it may be a faulty one.
func resemblesAtom(line textfile.Line) bool {
	f := line.Fields
	if len(f) < 2 {
		return false
	}
	if _, isElement := ParseElement(f[0]); isElement && isLetter(f[0][0]) {
		return len(f) == 4 || textfile.IsNumber(f[1])
	}
	return countNumbers(f) >= 3 && !strings.Contains(line.Text, "=") || len(f) == 4 && countNumbers(f[1:]) == 2 && isLabel(f[0])
}

// mayBeDamagedAtom reports whether a line must not be skipped as a title, where no count would show the loss.
func mayBeDamagedAtom(line textfile.Line) bool {
	f := line.Fields
	if len(f) == 0 || !isLetter(f[0][0]) || !isLabel(f[0]) {
		return false
	}
	_, isSymbol := ParseElement(f[0])
	return isSymbol && len(f[0]) <= 2 || countNumbers(f) > 0 || strings.Contains(line.Text, "#")
}

// isAtom reports whether a line is a label and three numbers, perhaps with more columns.
func isAtom(line textfile.Line) bool {
	f := withoutIndex(line.Fields)
	return len(f) >= 4 && isLabel(f[0]) && countNumbers(f[1:4]) == 3
}

// readHeading reads up to the first atom: any titles, the count and the comment.
func (b *xyzBlock) readHeading(lines *textfile.Cursor) error {
	for len(b.heading) <= maxHeading {
		before := *lines
		line, ok := lines.Next()
		switch {
		case !ok && b.count.Number > 0:
			return nil
		case !ok:
			return line.Errorf("the file ends without an atom; give XYZ (a symbol and x, y, z on each line), MOL, SDF or QCSchema")
		case b.count.Number == 0 && isCount(line):
			b.count = line
			b.readComment(lines)
		case resemblesAtom(line), b.count.Number == 0 && mayBeDamagedAtom(line):
			*lines = before
			return nil
		case strings.TrimSpace(line.Text) != "":
			b.heading = append(b.heading, line)
		}
	}
	return b.heading[0].Errorf("no atom in the first %d lines; give XYZ (a symbol and x, y, z on each line), MOL, SDF or QCSchema", maxHeading)
}

// readComment takes the line after the count as the comment, unless the count shows that it is the first atom.
func (b *xyzBlock) readComment(lines *textfile.Cursor) {
	before := *lines
	comment, _ := lines.Next()
	if isAtom(comment) {
		announced, _ := textfile.Integer(b.count.Fields[0])
		ahead, found := *lines, 1
		for line, _ := ahead.NextFilled(); isAtom(line) && found <= min(announced, maxAtoms); line, _ = ahead.NextFilled() {
			found++
		}
		if found <= announced {
			*lines = before
			return
		}
		if next, _ := lines.Peek(); sameShape(comment, next) {
			b.warnings = append(b.warnings, comment.Sprintf("this is read as the comment, though it looks like an atom; if it is one, correct the count and add a comment line"))
		}
	}
	b.heading = append(b.heading, comment)
}

func sameShape(a, b textfile.Line) bool {
	return len(a.Fields) == len(b.Fields) && isLetter(a.Fields[0][0]) == isLetter(b.Fields[0][0])
}

var cellVector = regexp.MustCompile(`(?i)^(tv|vec[123])$`)

func (b *xyzBlock) readCounted(lines *textfile.Cursor) error {
	announced, _ := textfile.Integer(b.count.Fields[0])
	if announced > maxAtoms {
		return b.count.Errorf("%v", tooManyAtoms())
	}
	if announced == 0 {
		return b.count.Errorf("0 atoms announced; give the number of atoms that follow")
	}
	for len(b.rows) < announced {
		before := *lines
		line, ok := lines.NextFilled()
		if !ok || isCount(line) {
			*lines = before
			return b.count.Errorf("%d atoms announced, %d found; correct the count, or add the missing atoms", announced, len(b.rows))
		}
		b.rows = append(b.rows, line)
	}
	for {
		before := *lines
		line, ok := lines.NextFilled()
		switch {
		case !ok || isCount(line) && (len(line.Fields) == 1 || atomFollows(*lines)):
			*lines = before
			return nil
		case cellVector.MatchString(line.Fields[0]):
			b.trailer = line
		case b.continuesAtoms(line):
			return line.Errorf("%d atoms announced on line %d, but here is another atom; correct the count, or remove the line", announced, b.count.Number)
		}
	}
}

// atomFollows reports whether an atom comes next, or after one line of comment.
func atomFollows(lines textfile.Cursor) bool {
	first, _ := lines.NextFilled()
	second, _ := lines.NextFilled()
	return resemblesAtom(first) || resemblesAtom(second)
}

// continuesAtoms tells one more atom from the properties that some data sets append.
func (b *xyzBlock) continuesAtoms(line textfile.Line) bool {
	first := line.Fields[0]
	if isLetter(first[0]) {
		return resemblesAtom(line) && (len(first) <= 2 || isLabel(first))
	}
	return resemblesAtom(line) && (sameShape(line, b.rows[0]) || isAtom(line) && textfile.IsPlainInteger(first))
}

// readUncounted takes all that is left as atoms.
func (b *xyzBlock) readUncounted(lines *textfile.Cursor) error {
	defer func() { *lines = textfile.Cursor{} }()
	for line, ok := lines.NextFilled(); ok; line, ok = lines.NextFilled() {
		if b.rows = append(b.rows, line); len(b.rows) > maxAtoms {
			return line.Errorf("%v", tooManyAtoms())
		}
	}
	step := func(i int) int { return b.rows[i].Number - b.rows[i-1].Number }
	for i := 2; i < len(b.rows); i++ {
		if step(i) <= step(1) {
			continue
		}
		const remedy = "remove the empty line, or put a count and a comment line above each molecule"
		again := b.rows[i:min(2*i, len(b.rows))]
		if slices.EqualFunc(b.rows[:i], again, func(a, b textfile.Line) bool { return a.Fields[0] == b.Fields[0] }) {
			return b.rows[i].Errorf("the same elements follow an empty line, as another frame or a second molecule; " + remedy)
		}
		b.warnings = append(b.warnings, b.rows[i].Sprintf("the atoms after an empty line are read as part of the same molecule; "+remedy))
		break
	}
	return nil
}

func (b *xyzBlock) frame() (*frame, error) {
	f := &frame{warnings: b.warnings}
	f.readComments(b)
	layout, err := b.columns()
	if err != nil {
		return nil, err
	}
	return f, f.readRows(b.rows, layout)
}
