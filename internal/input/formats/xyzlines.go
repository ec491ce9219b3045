package formats

import (
	"strings"

	"gridbse/internal/input/elements"
	"gridbse/internal/input/textfile"
)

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
	if _, isElement := elements.Parse(f[0]); isElement && isLetter(f[0][0]) {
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
	_, isSymbol := elements.Parse(f[0])
	return isSymbol && len(f[0]) <= 2 || countNumbers(f) > 0 || strings.Contains(line.Text, "#")
}

// isAtom reports whether a line is a label and three numbers, perhaps with more columns.
func isAtom(line textfile.Line) bool {
	f := withoutIndex(line.Fields)
	return len(f) >= 4 && isLabel(f[0]) && countNumbers(f[1:4]) == 3
}
