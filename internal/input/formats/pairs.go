package formats

import (
	"regexp"
	"strings"

	"gridbse/internal/input/textfile"
)

// pair is key=value or key: value in a comment line.
type pair struct {
	key   string // in lower case, without _ and -
	value string // without its quotes
	text  string // as written
}

var (
	pairKey = regexp.MustCompile(`(2[Ss](?:\+1)?|\pL[\pL\d_-]*)["']?\s*[=:]\s*`)
	// pairValue is a quoted string, a list in brackets, or a word. A comma before a digit belongs to the word.
	pairValue = regexp.MustCompile(`^(?:"((?:\\.|[^"\\])*)"|'([^']*)'|\[([^\]=]*)\]|["']?((?:[^\s,;"')\]}|=]|,\d)*))`)
	// csvCell is a line that a spreadsheet has put in quotes.
	csvCell   = regexp.MustCompile(`^\s*"((?:[^"]|"")*)"[\s,;]*$`)
	keyFiller = strings.NewReplacer("_", "", "-", "")
)

// pairsOf reads a line from left to right, so that nothing inside a quoted value counts as a key.
func pairsOf(text string) []pair {
	if m := csvCell.FindStringSubmatch(text); m != nil {
		text = strings.ReplaceAll(m[1], `""`, `"`)
	}
	var pairs []pair
	for at := pairKey.FindStringSubmatchIndex(text); at != nil; at = pairKey.FindStringSubmatchIndex(text) {
		key, rest := text[at[2]:at[3]], text[at[1]:]
		m := pairValue.FindStringSubmatch(rest)
		written, afterColon := text[at[0]:at[1]+len(m[0])], strings.Contains(text[at[3]:at[1]], ":")
		text = rest[len(m[0]):]
		// In "water: charge=2" and "name= charge=2" the word after the first key is a key itself.
		if word := m[4]; word != "" && !textfile.IsNumber(word) && len(word) <= maxKeyLength &&
			(strings.HasPrefix(strings.TrimSpace(text), "=") || afterColon && strings.Contains(word, ":")) {
			text = rest
			continue
		}
		pairs = append(pairs, pair{keyFiller.Replace(strings.ToLower(key)), strings.TrimSpace(strings.Join(m[1:], "")), written})
	}
	return pairs
}

// maxKeyLength bounds the text that pairsOf reads twice.
const maxKeyLength = 64

// withoutPairs returns the free text of a line.
func withoutPairs(text string, pairs []pair) string {
	var free strings.Builder
	for _, p := range pairs {
		if before, after, found := strings.Cut(text, p.text); found {
			free.WriteString(before + " ; ")
			text = after
		}
	}
	return free.String() + text
}
