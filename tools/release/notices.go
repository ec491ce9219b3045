package main

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// notices returns the licences of Go, of every module linked into the program, and of the report's scripts.
func (t target) notices() ([]byte, error) {
	root, err := t.run("env", "GOROOT")
	if err != nil {
		return nil, err
	}
	const format = "{{with .Module}}{{if not .Main}}{{.Path}} {{.Version}}\t{{.Dir}}\t{{$.Dir}}{{end}}{{end}}"
	listing, err := t.run("list", "-deps", "-f", format, program)
	if err != nil {
		return nil, err
	}
	folders := map[string][]string{"Go": {root}, "3Dmol.js and D3": {"cmd/gridbse/internal/report/viewer"}}
	for line := range strings.Lines(listing) {
		fields := strings.Split(strings.TrimSpace(line), "\t")
		if len(fields) != 3 {
			continue
		}
		// A package may have a licence of its own, anywhere between it and the top of its module.
		module, top := fields[0], fields[1]
		for dir := fields[2]; len(dir) >= len(top); dir = filepath.Dir(dir) {
			folders[module] = append(folders[module], dir)
		}
	}
	return collectLicences(folders)
}

// preface gives the credit that the FreeType License asks of a binary.
const preface = `gridbse includes the following software. It is based in part on the work of the
FreeType Team, which it takes under the FreeType License.
`

var licenceName = regexp.MustCompile(`(?i)^(licen[cs]e|copying|notice|third_party_licenses)`)

// collectLicences joins the licence files in each component's folders. A component with none is an error.
func collectLicences(folders map[string][]string) ([]byte, error) {
	text := []byte(preface)
	for _, component := range slices.Sorted(maps.Keys(folders)) {
		var paths []string
		for _, dir := range slices.Compact(slices.Sorted(slices.Values(folders[component]))) {
			entries, err := os.ReadDir(dir)
			if err != nil {
				return nil, err
			}
			for _, e := range entries {
				if licenceName.MatchString(e.Name()) && filepath.Ext(e.Name()) != ".go" {
					paths = append(paths, filepath.Join(dir, e.Name()))
				}
			}
		}
		licences, err := readFiles(paths...)
		if err != nil {
			return nil, err
		}
		if len(licences) == 0 {
			return nil, fmt.Errorf("found no licence file for %s", component)
		}
		for _, l := range licences {
			text = fmt.Appendf(text, "\n==== %s: %s ====\n\n%s", component, filepath.Base(l.name), l.data)
		}
	}
	return text, nil
}
