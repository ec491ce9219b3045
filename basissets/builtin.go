package basissets

import (
	"cmp"
	"embed"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"

	"gridbse/internal/fault"
	"gridbse/internal/input/textfile"
)

//go:embed data/*.nw
var data embed.FS

type builtin struct {
	name   string
	alias  string // Molpro's short name
	papers []paper
}

var builtins = []builtin{
	{"STO-3G", "", sto3gPapers},
	{"3-21G", "", pople321Papers},
	{"6-31G", "", pople631Papers},
	{"6-31G*", "", slices.Concat(pople631Papers, polarisationPapers)},
	{"6-31G**", "", slices.Concat(pople631Papers, polarisationPapers)},
	{"6-311G**", "", pople6311Papers},
	{"cc-pVDZ", "vdz", dunningPapers},
	{"cc-pVTZ", "vtz", dunningPapers},
	{"cc-pVQZ", "vqz", dunningPapers},
	{"aug-cc-pVDZ", "avdz", slices.Concat(dunningPapers, augmentedPapers)},
	{"aug-cc-pVTZ", "avtz", slices.Concat(dunningPapers, augmentedPapers)},
	{"def2-SVP", "", def2Papers},
	{"def2-SVPD", "", slices.Concat(def2Papers, def2DiffusePapers)},
	{"def2-TZVP", "", def2Papers},
	{"def2-TZVPP", "", def2Papers},
}

// spellings drops hyphens and spaces, and turns the ways to write Pople's polarisation functions into stars.
var spellings = strings.NewReplacer(
	"(d,p)", "**", "(d, p)", "**", "(dp)", "**", "_d_p_", "**", "gdp", "g**", "gss", "g**",
	"(d)", "*", "_d_", "*", "gd", "g*", "gs", "g*", "_st_", "*", "_st", "*", "st\x00", "*",
	"-", "", "–", "", "‐", "", "‑", "", "−", "", "_", "", " ", "", "\x00", "")

func canonical(name string) string { return spellings.Replace(strings.ToLower(name) + "\x00") }

func findBuiltin(name string) (builtin, bool) {
	key := canonical(name)
	for _, b := range builtins {
		if key == canonical(b.name) || key != "" && key == b.alias {
			return b, true
		}
	}
	return builtin{}, false
}

func (b builtin) load() (*set, error) {
	f, err := data.Open("data/" + strings.ReplaceAll(strings.ToLower(b.name), "*", "_st") + ".nw")
	if err != nil {
		return nil, err
	}
	defer f.Close()
	s, err := parse(f, b.name)
	if err != nil {
		return nil, err
	}
	s.papers = b.papers
	return s, nil
}

func unknownName(name string) error {
	key := canonical(name[:min(len(name), 64)])
	distance := func(b builtin) int { return levenshtein.ComputeDistance(key, canonical(b.name)) }
	nearest := slices.Clone(builtins)
	slices.SortStableFunc(nearest, func(a, b builtin) int { return cmp.Compare(distance(a), distance(b)) })
	return fault.Input("unknown basis %s, and no such file; the nearest names are %s, %s and %s (gridbse basis list shows all)",
		textfile.Quote(name), nearest[0].name, nearest[1].name, nearest[2].name)
}
