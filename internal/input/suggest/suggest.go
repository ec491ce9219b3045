// Package suggest finds what a misspelt name was meant to be.
package suggest

import (
	"strings"

	"github.com/agnivade/levenshtein"
)

// longest bounds the work on a word that is no name at all.
const longest = 100

// Nearest returns the name that takes the fewest edits to reach from word,
// whatever their letter case. A name that word abbreviates is one edit away.
func Nearest(word string, names []string) string {
	word = strings.ToLower(word[:min(len(word), longest)])
	nearest, least := "", 0
	for _, name := range names {
		distance := levenshtein.ComputeDistance(word, strings.ToLower(name))
		if len(word) > 2 && strings.Contains(strings.ToLower(name), word) {
			distance = min(distance, 1)
		}
		if nearest == "" || distance < least {
			nearest, least = name, distance
		}
	}
	return nearest
}
