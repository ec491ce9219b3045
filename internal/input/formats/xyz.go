package formats

import (
	"regexp"
	"slices"
	"strings"

	"gridbse/internal/input/textfile"
)

// maxHeading is the most lines of text that may stand before the atoms.
const maxHeading = 50

const giveKnownFormat = "give XYZ (a symbol and x, y, z on each line), MOL, SDF, MOL2, PDB, QCSchema, Turbomole's coord, or an input of Gaussian, ORCA, Q-Chem, Psi4 or NWChem"

// xyzBlock is the lines of one XYZ frame, sorted by what they are.
type xyzBlock struct {
	count    textfile.Line // Number is 0 if the atoms are not counted
	heading  []textfile.Line
	rows     []textfile.Line
	trailer  []textfile.Line // the first maxHeading lines of text after the atoms
	warnings []string
}

// startsAsXYZ reports whether a file opens with a count, a comment and an atom. Its comment may then look like any format.
func startsAsXYZ(file textfile.File) bool {
	lines := file.Lines()
	count, _ := lines.NextFilled()
	lines.Next()
	first, _ := lines.Next()
	return len(count.Fields) == 1 && isCount(count) && isAtom(first)
}

func xyzFrames(file textfile.File) Frames { return records(file, readXYZ) }

func readXYZ(lines *textfile.Cursor) (*Frame, error) {
	var b xyzBlock
	err := b.readHeading(lines)
	switch {
	case err != nil:
	case b.count.Number == 0:
		err = b.readUncounted(lines)
	default:
		err = b.readCounted(lines)
	}
	if err != nil {
		skipToCount(lines)
		return nil, err
	}
	return b.frame()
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

// readHeading reads up to the first atom: any titles, the count and the comment.
func (b *xyzBlock) readHeading(lines *textfile.Cursor) error {
	for len(b.heading) <= maxHeading {
		before := *lines
		line, ok := lines.Next()
		switch {
		case !ok && b.count.Number > 0:
			return nil
		case !ok:
			return line.Errorf("the file ends without an atom; %s", giveKnownFormat)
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
	return b.heading[0].Errorf("no atom in the first %d lines; %s", maxHeading, giveKnownFormat)
}

// readComment takes the line after the count as the comment, unless the count shows that it is the first atom.
func (b *xyzBlock) readComment(lines *textfile.Cursor) {
	before := *lines
	comment, _ := lines.Next()
	if isAtom(comment) {
		announced, _ := textfile.Integer(b.count.Fields[0])
		ahead, found := *lines, 1
		for line, _ := ahead.NextFilled(); isAtom(line) && found <= min(announced, MaxAtoms); line, _ = ahead.NextFilled() {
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
	if announced > MaxAtoms {
		return b.count.Errorf("%v", TooManyAtoms())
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
	return b.readTrailer(lines, announced)
}

// readTrailer reads up to the next frame. If this frame has titles above its count, as many lines are left to that one.
func (b *xyzBlock) readTrailer(lines *textfile.Cursor, announced int) error {
	titles := find(b.heading, 0, func(line textfile.Line) bool { return line.Number > b.count.Number })
	var marks []textfile.Cursor // before each line of the trailer
	for {
		before := *lines
		line, ok := lines.NextFilled()
		switch {
		case !ok || isCount(line) && (len(line.Fields) == 1 || atomFollows(*lines)):
			*lines = before
			if keep := max(len(marks)-titles, 0); ok && keep < len(marks) && len(marks) < maxHeading {
				*lines, b.trailer = marks[keep], b.trailer[:keep]
			}
			return nil
		case !cellVector.MatchString(line.Fields[0]) && b.continuesAtoms(line):
			return line.Errorf("%d atoms announced on line %d, but here is another atom; correct the count, or remove the line", announced, b.count.Number)
		case len(b.trailer) < maxHeading:
			b.trailer, marks = append(b.trailer, line), append(marks, before)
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
		if b.rows = append(b.rows, line); len(b.rows) > MaxAtoms {
			return line.Errorf("%v", TooManyAtoms())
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

func (b *xyzBlock) frame() (*Frame, error) {
	f := &Frame{Warnings: b.warnings}
	layout, err := b.columns()
	if err != nil {
		return nil, err
	}
	if err := f.readRows(b.rows, layout); err != nil {
		return nil, err
	}
	f.readComments(b)
	if first := f.Atoms[0]; strings.HasPrefix(f.Comment, "Atoms. Timestep") && textfile.IsNumber(first.label) {
		return nil, first.line.Errorf("LAMMPS writes the numbers of atom types here, not atomic numbers; write element symbols, as dump_modify element does")
	}
	return f, f.readAtomColumns(b.rows, layout)
}
