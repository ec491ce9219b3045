package main

import (
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"gridbse/cmd/gridbse/internal/display"
	"gridbse/internal/fault"
	"gridbse/internal/input/suggest"
	"gridbse/internal/storage/atomicfile"
)

const maxConfigSize = 1 << 20

func readConfig(path string, known []string) ([]setting, error) {
	entries, err := parseConfig(path)
	if err != nil {
		return nil, err
	}
	settings := map[string]setting{}
	for _, e := range entries {
		s := setting{flagName(e.key), e.texts, fmt.Sprintf("%s: %s", path, e.key)}
		_, twice := settings[s.name]
		switch {
		case !slices.Contains(known, s.name):
			return nil, fault.Input("%s: unknown key %q; the nearest is %q", path, e.key, suggest.Nearest(s.name[strings.LastIndex(s.name, ".")+1:], known))
		case twice:
			return nil, fault.Input("%s is given twice, or in two spellings; keep one", s.place)
		case e.unusable:
			return nil, fault.Input("%s needs a word or a number as its value", s.place)
		}
		settings[s.name] = s
	}
	return slices.SortedFunc(maps.Values(settings), func(a, b setting) int { return strings.Compare(a.name, b.name) }), nil
}

func parseConfig(path string) ([]entry, error) {
	text, err := readConfigText(path)
	if err != nil {
		return nil, fault.Input("cannot read the config file %s: %w; check --config and %s", path, atomicfile.Cause(err), variable("config"))
	}
	parsers := map[string]func([]byte) ([]entry, error){"YAML": yamlEntries, "YML": yamlEntries, "TOML": tomlEntries, "JSON": jsonEntries}
	formats := []string{"YAML", "TOML"} // YAML takes in JSON
	if ext := strings.ToUpper(strings.TrimPrefix(filepath.Ext(path), ".")); parsers[ext] != nil {
		formats = []string{ext}
	}
	for _, format := range formats {
		var entries []entry
		if entries, err = parsers[format](text); err == nil {
			return entries, nil
		}
	}
	cause := strings.Join(strings.Fields(err.Error()), " ")
	return nil, fault.Input("%s is not valid %s: %s; write one flag's name and its value for each key", path, strings.Join(formats, " or "), cause)
}

// readConfigText decodes what Windows editors save: UTF-8 or UTF-16 after a byte order mark.
func readConfigText(path string) ([]byte, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	text, err := io.ReadAll(io.LimitReader(transform.NewReader(f, unicode.BOMOverride(transform.Nop)), maxConfigSize+1))
	if len(text) > maxConfigSize {
		return nil, fmt.Errorf("it is larger than %s", display.Bytes(maxConfigSize))
	}
	return text, err
}
