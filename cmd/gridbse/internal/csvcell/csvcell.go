// Package csvcell keeps a user's text from being run as a formula by a spreadsheet.
package csvcell

import (
	"strings"
	"unicode"
)

// Text returns s as a CSV field that a spreadsheet shows as text; encoding/csv
// still has to quote it. Control characters become spaces, and an apostrophe goes
// before a sign that would start a formula: at the start, and after a semicolon,
// where a spreadsheet in a decimal-comma locale begins a new cell. Numbers must
// not pass through it, as a negative one would turn into text.
func Text(s string) string {
	var out strings.Builder
	start := true
	for _, r := range s {
		if unicode.IsControl(r) {
			r = ' '
		}
		if start && strings.ContainsRune("=+-@＝＋－＠", r) {
			out.WriteByte('\'')
		}
		out.WriteRune(r)
		start = r == ';' || start && (r == '"' || unicode.IsSpace(r) || unicode.Is(unicode.Cf, r))
	}
	return out.String()
}
