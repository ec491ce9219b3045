package textfile

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"gridbse/internal/fault"
)

// Line is one line of a file.
type Line struct {
	File   string
	Number int // from 1
	Text   string
	Fields []string // without separators, quotes and a trailing comment
}

// Sprintf formats a message that starts with the line's place.
func (l Line) Sprintf(format string, args ...any) string {
	return fmt.Sprintf("%s, line %d: %s", l.File, l.Number, fmt.Sprintf(format, args...))
}

// Errorf returns an input error that starts with the line's place.
func (l Line) Errorf(format string, args ...any) error {
	return fault.Input("%s", l.Sprintf(format, args...))
}

// Cursor walks through the lines of a file. A copy is a bookmark.
type Cursor struct {
	name, rest string
	number     int
}

// Lines returns a cursor before the first line.
func (f File) Lines() Cursor { return Cursor{name: f.Name, rest: f.Text} }

// LinesAt returns a cursor before the line that holds a byte of the text.
func (f File) LinesAt(offset int) Cursor {
	start := strings.LastIndexByte(f.Text[:offset], '\n') + 1
	return Cursor{name: f.Name, rest: f.Text[start:], number: strings.Count(f.Text[:start], "\n")}
}

// Next returns the next line, and false at the end.
func (c *Cursor) Next() (Line, bool) {
	if c.rest == "" {
		return Line{File: c.name, Number: c.number}, false
	}
	var text string
	text, c.rest, _ = strings.Cut(c.rest, "\n")
	c.number++
	return Line{c.name, c.number, text, fields(text)}, true
}

// SkipTo moves to the start of the next line that holds a text, or to the end, without splitting the lines between.
func (c *Cursor) SkipTo(text string) {
	end := len(c.rest)
	if at := strings.Index(c.rest, text); at >= 0 {
		end = strings.LastIndexByte(c.rest[:at], '\n') + 1
	}
	c.number, c.rest = c.number+strings.Count(c.rest[:end], "\n"), c.rest[end:]
}

// NextFilled returns the next line that has a field.
func (c *Cursor) NextFilled() (Line, bool) {
	for {
		if line, ok := c.Next(); !ok || len(line.Fields) > 0 {
			return line, ok
		}
	}
}

// Peek returns what NextFilled will return.
func (c *Cursor) Peek() (Line, bool) {
	ahead := *c
	return ahead.NextFilled()
}

// maxFields bounds the memory of the lines that a parser keeps. No format has a use for
// later fields, and one that counts its columns refuses a line that was cut.
const maxFields = 1024

// touching matches fixed-width numbers that a minus sign has joined.
var touching = regexp.MustCompile(`^[-+]?\d*\.\d+(-\d*\.\d+)+$`)

// fields splits at spaces, semicolons, bars and quotes, and at each comma that
// is not the only comma of a number. A comment starts with # or !.
func fields(text string) []string {
	pieces := strings.FieldsFunc(text, func(r rune) bool { return r == ' ' || r == ';' || r == '|' || r == '"' || r == '\'' })
	out := make([]string, 0, len(pieces))
	for _, piece := range pieces {
		switch {
		case strings.Contains(piece, ",") && !IsNumber(piece):
			out = append(out, strings.FieldsFunc(piece, func(r rune) bool { return r == ',' })...)
		case strings.Count(piece, ".") > 1 && touching.MatchString(piece):
			out = append(out, strings.Fields(strings.ReplaceAll(piece, "-", " -"))...)
		default:
			out = append(out, piece)
		}
	}
	if len(out) > maxFields {
		out = slices.Clone(out[:maxFields])
	}
	for i, field := range out {
		if field[0] == '#' || field[0] == '!' {
			return out[:i]
		}
	}
	return out
}

// Quote returns a user's text in quotes, cut short enough for a one-line message.
func Quote(text string) string {
	text = strings.TrimSpace(text)
	if len(text) > 48 {
		text = strings.ToValidUTF8(text[:45], "") + "..."
	}
	return fmt.Sprintf("%q", text)
}
