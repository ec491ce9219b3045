package display

import (
	"fmt"
	"strings"
	"unicode"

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

// page collects lines of a label and its text.
type page struct{ strings.Builder }

func (p *page) row(label, format string, args ...any) {
	p.line("%-14s%s", label, fmt.Sprintf(format, args...))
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
