package formats

import (
	"slices"

	"gridbse/internal/input/textfile"
)

// lineAt returns the line that holds a byte of the text.
func lineAt(file textfile.File, offset int) textfile.Line {
	lines := file.LinesAt(offset)
	line, _ := lines.Next()
	return line
}

// lastTable reads the last table under a title. If the file stops inside that one, it reads the one before.
// A table starts some lines below its title, and ends at a line that isEnd accepts.
func lastTable(file textfile.File, last func(text string) int, skip int, isEnd func(textfile.Line) bool) (rows []textfile.Line, offset int, err error) {
	text := file.Text
	for range 2 {
		if offset = last(text); offset < 0 {
			break
		}
		lines := file.LinesAt(offset)
		for range skip + 1 {
			lines.Next()
		}
		rows = nil
		for line, ok := lines.Next(); ok; line, ok = lines.Next() {
			if isEnd(line) {
				return rows, offset, nil
			}
			if rows = append(rows, line); len(rows) > MaxAtoms {
				return nil, 0, line.Errorf("%v", TooManyAtoms())
			}
		}
		text = text[:offset]
	}
	return nil, 0, lineAt(file, len(file.Text)-1).Errorf("the output ends without a whole table of coordinates; give the job's input instead")
}

// outcome is where an output tells how its optimisation went: the offsets of the last such lines, or -1.
type outcome struct{ step, converged, scan, ended, table int }

func (f *Frame) warnOutcome(file textfile.File, o outcome) {
	switch {
	case o.step > o.converged:
		f.warn(lineAt(file, o.step), "the optimisation did not converge, so its last geometry is not a stationary point; finish the optimisation first")
	case o.ended < o.table:
		f.warn(lineAt(file, o.table), "the job did not end normally, and this is its last geometry; if it was an optimisation, check that it converged")
	}
	if o.scan >= 0 {
		f.warn(lineAt(file, o.scan), "the job follows a scan or a path, and its last point is computed")
	}
}

// addTableRow adds an atom whose position is the last three fields of a row.
func (f *Frame) addTableRow(row textfile.Line, atom Atom, numbers *textfile.Numbers) error {
	position, err := numbers.Read(row, row.Fields[len(row.Fields)-3:])
	if err != nil {
		return err
	}
	atom.Position = [3]float64(position)
	return f.add(atom.at(row, ""))
}

func (f *Frame) hasGhosts() bool {
	return slices.ContainsFunc(f.Atoms, func(a Atom) bool { return a.Ghost })
}

func unmarkedGhosts(line textfile.Line) error {
	return line.Errorf("the job has ghost atoms, but its last table marks none; save the geometry as XYZ, with ghosts as @O")
}

func badTableRow(row textfile.Line) error {
	return row.Errorf("%s is not an atom that gridbse can take; save the geometry as XYZ", textfile.Quote(row.Text))
}
