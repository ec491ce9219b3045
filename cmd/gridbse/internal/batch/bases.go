package batch

import (
	"os"
	"strings"

	"gridbse/gto"
)

// SplitBases reads the values of --basis. A comma starts another set, unless what
// follows is an element's own basis, as in "cc-pvdz,O=aug-cc-pvdz" or "cc-pvdz,else=def2-svp",
// or it is within the brackets of a name, as in "6-31g(d,p)", or the whole value is a file.
func SplitBases(values []string) []string {
	var sets []string
	for _, value := range values {
		if _, err := os.Stat(value); err == nil {
			sets = append(sets, value)
			continue
		}
		first := len(sets)
		for part := range strings.SplitSeq(value, ",") {
			part = strings.TrimSpace(part)
			symbol, _, assigns := strings.Cut(part, "=")
			symbol = strings.TrimSpace(symbol)
			_, element := gto.ParseElement(symbol)
			assigns = assigns && (element || strings.EqualFold(symbol, "else"))
			last := len(sets) - 1
			switch {
			case part == "":
			case last >= first && (assigns || strings.Count(sets[last], "(") > strings.Count(sets[last], ")")):
				sets[last] += "," + part
			default:
				sets = append(sets, part)
			}
		}
	}
	return sets
}
