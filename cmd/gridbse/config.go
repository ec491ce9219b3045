package main

import (
	"bytes"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"
	"github.com/spf13/cast"
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
	"github.com/spf13/viper"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"gridbse/cmd/gridbse/internal/display"
	"gridbse/internal/fault"
	"gridbse/internal/input/flagvalue"
	"gridbse/internal/input/suggest"
	"gridbse/internal/storage/atomicfile"
)

const (
	envPrefix     = "GRIDBSE"
	maxConfigSize = 1 << 20
)

// setting is a flag's value from somewhere other than the command line.
type setting struct {
	name  string
	texts []string // more than one for a flag that repeats
	place string   // for messages
}

func addConfigFlag(flags *pflag.FlagSet) {
	flags.Var(flagvalue.File(new(string)), "config", "take flags from a YAML, TOML or JSON file")
}

// configure fills in the flags that the command line left out: from the
// environment, and then from the config file. Afterwards they count as changed.
func configure(cmd *cobra.Command) error {
	flags := cmd.Flags()
	if flags.Lookup("config") == nil {
		return nil
	}
	// One file and one environment may serve several commands.
	var known []string
	walk(cmd.Root(), func(c *cobra.Command) { known = append(known, flagNames(c.Flags())...) })
	known = slices.DeleteFunc(known, func(name string) bool { return name == "help" || name == "version" })

	warnOfMisspeltVariables(cmd.ErrOrStderr(), known)
	if err := underlay(flags, environment(known)); err != nil {
		return err
	}
	path := flags.Lookup("config").Value.String()
	if path == "" {
		return nil
	}
	settings, err := readConfig(path, slices.DeleteFunc(known, func(name string) bool { return name == "config" }))
	if err != nil {
		return err
	}
	return underlay(flags, settings)
}

// underlay applies the settings whose flags nothing stronger has set.
func underlay(flags *pflag.FlagSet, settings []setting) error {
	// Each pair of flags is one choice, so the stronger source decides both.
	formChosen, rootsChosen := isOn(flags, "cartesian") || isOn(flags, "spherical"), flags.Changed("states") || flags.Changed("window")
	chosen := map[string]bool{"cartesian": formChosen, "spherical": formChosen, "states": rootsChosen, "window": rootsChosen}
	for _, s := range settings {
		f := flags.Lookup(s.name)
		if f == nil || f.Changed || chosen[s.name] {
			continue
		}
		kind := f.Value.Type()
		if _, repeats := f.Value.(pflag.SliceValue); len(s.texts) > 1 && !repeats {
			return fault.Input("%s is a list; give one value", s.place)
		}
		for _, text := range s.texts {
			if word, ok := map[string]string{"yes": "true", "on": "true", "no": "false", "off": "false"}[strings.ToLower(text)]; ok && kind == "bool" {
				text = word
			}
			if err := flags.Set(s.name, text); err != nil {
				return invalidValue(s.place, text, err)
			}
		}
	}
	return nil
}

func isOn(flags *pflag.FlagSet, name string) bool {
	on, err := flags.GetBool(name)
	return err == nil && on
}

func variable(flag string) string {
	return envPrefix + "_" + strings.ToUpper(strings.ReplaceAll(flag, "-", "_"))
}

// flagName lets a key be written with underscores, as in a result's settings.
func flagName(key string) string { return strings.ToLower(strings.ReplaceAll(key, "_", "-")) }

func environment(names []string) []setting {
	v := viper.New()
	var settings []setting
	for _, name := range names {
		if v.MustBindEnv(name, variable(name)); v.IsSet(name) {
			settings = append(settings, setting{name, []string{v.GetString(name)}, variable(name)})
		}
	}
	return settings
}

// warnOfMisspeltVariables passes over names far from any flag's: they may be a script's own.
func warnOfMisspeltVariables(stderr io.Writer, known []string) {
	for _, entry := range os.Environ() {
		key, _, _ := strings.Cut(entry, "=")
		if rest, ours := strings.CutPrefix(key, envPrefix+"_"); ours {
			nearest := variable(suggest.Nearest(flagName(rest), known))
			if nearest != key && levenshtein.ComputeDistance(strings.ToUpper(key), nearest) <= min(2, len(rest)/2) {
				display.Warning(stderr, fmt.Sprintf("%s is no setting and is ignored; the nearest is %s", key, nearest))
			}
		}
	}
}

func readConfig(path string, known []string) ([]setting, error) {
	v, err := parseConfig(path)
	if err != nil {
		return nil, err
	}
	settings := map[string]setting{}
	for _, key := range slices.Sorted(slices.Values(v.AllKeys())) {
		s := setting{name: flagName(key), place: fmt.Sprintf("%s: %s", path, key)}
		if !slices.Contains(known, s.name) {
			return nil, fault.Input("%s: unknown key %q; the nearest is %q", path, key, suggest.Nearest(s.name[strings.LastIndex(s.name, ".")+1:], known))
		}
		if _, twice := settings[s.name]; twice {
			return nil, fault.Input("%s is given in two spellings; keep one", s.place)
		}
		items, isList := v.Get(key).([]any)
		if !isList {
			items = []any{v.Get(key)}
		}
		for _, item := range items {
			text, err := cast.ToStringE(item)
			if err != nil || item == nil {
				return nil, fault.Input("%s needs a word or a number as its value", s.place)
			}
			s.texts = append(s.texts, text)
		}
		settings[s.name] = s
	}
	return slices.SortedFunc(maps.Values(settings), func(a, b setting) int { return strings.Compare(a.name, b.name) }), nil
}

func parseConfig(path string) (*viper.Viper, error) {
	text, err := readConfigText(path)
	if err != nil {
		return nil, fault.Input("cannot read the config file %s: %w; check --config and %s", path, atomicfile.Cause(err), variable("config"))
	}
	formats := []string{"yaml", "toml"} // YAML takes in JSON
	if ext := strings.ToLower(strings.TrimPrefix(filepath.Ext(path), ".")); slices.Contains([]string{"yaml", "yml", "toml", "json"}, ext) {
		formats = []string{ext}
	}
	for _, format := range formats {
		v := viper.New()
		v.SetConfigType(format)
		if err = v.ReadConfig(bytes.NewReader(text)); err == nil {
			return v, nil
		}
	}
	cause := strings.Join(strings.Fields(strings.TrimPrefix(err.Error(), "While parsing config: ")), " ")
	return nil, fault.Input("%s is not valid %s: %s; write one flag's name and its value for each key", path, strings.ToUpper(strings.Join(formats, " or ")), cause)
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
