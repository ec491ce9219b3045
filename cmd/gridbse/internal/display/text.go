package display

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/dustin/go-humanize"
)

// Line makes a user's text safe to print on one line: it cannot move the cursor or recolour the terminal.
func Line(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r) {
			return ' '
		}
		return r
	}, text)
}

// Bytes writes a size such as 1.5 GiB.
func Bytes(n int64) string { return humanize.IBytes(uint64(n)) }

// Duration writes a time in seconds with two or three digits.
func Duration(seconds float64) string {
	switch {
	case seconds < 10:
		return fmt.Sprintf("%.2f s", seconds)
	case seconds < 600:
		return fmt.Sprintf("%.0f s", seconds)
	case seconds < 3*3600:
		return fmt.Sprintf("%.0f min", seconds/60)
	}
	return fmt.Sprintf("%.1f h", seconds/3600)
}

const (
	pageWidth  = 80
	labelWidth = 14
)

// page collects lines of a label and its text.
type page struct{ strings.Builder }

func (p *page) row(label, format string, args ...any) {
	p.line("%-*s %s", labelWidth-1, label, fmt.Sprintf(format, args...))
}

// paragraph is a row that takes as many lines as it needs, and none for no text.
func (p *page) paragraph(label, text string) {
	for _, line := range fill(text, pageWidth-labelWidth) {
		p.row(label, "%s", line)
		label = ""
	}
}

// fill breaks a text into lines: after a comma, a colon or a semicolon where one lies
// past a quarter of the line, and else at a space. A word is never broken.
func fill(text string, width int) (lines []string) {
	for length(text) > width {
		head := string([]rune(text)[:width+1])
		cut := max(strings.LastIndex(head, ", "), strings.LastIndex(head, ": "), strings.LastIndex(head, "; ")) + 1
		if cut < width/4 {
			cut = max(strings.LastIndex(head, " "), strings.Index(text, " "))
		}
		if cut <= 0 {
			break
		}
		lines, text = append(lines, text[:cut]), text[cut+1:]
	}
	if text != "" {
		lines = append(lines, text)
	}
	return lines
}

func length(text string) int { return utf8.RuneCountInString(text) }

func widest(texts []string) (width int) {
	for _, text := range texts {
		width = max(width, length(text))
	}
	return width
}

func (p *page) line(format string, args ...any) {
	p.WriteString(strings.TrimRight(Line(fmt.Sprintf(format, args...)), " ") + "\n")
}

func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
