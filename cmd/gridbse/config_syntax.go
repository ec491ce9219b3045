package main

import (
	"encoding/json"
	"errors"
	"maps"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2/unstable"
	"go.yaml.in/yaml/v3"
)

// entry is a key of a config file with its value as typed. The parsers stop short of giving
// the value a type, which only the flag knows: the account 012345 is no octal number.
type entry struct {
	key      string   // with dots, if it lies in a section
	texts    []string // the items, if the value is a list
	unusable bool     // null, or nested
}

var errNoKeys = errors.New("it is no list of keys and values")

func yamlEntries(text []byte) ([]entry, error) {
	var document yaml.Node
	if err := yaml.Unmarshal(text, &document); err != nil || len(document.Content) == 0 {
		return nil, err
	}
	if top := document.Content[0]; top.Kind != yaml.MappingNode && top.ShortTag() != "!!null" {
		return nil, errNoKeys
	}
	var values map[string]yaml.Node
	if err := document.Decode(&values); err != nil {
		return nil, err
	}
	var entries []entry
	for _, key := range slices.Sorted(maps.Keys(values)) {
		node := values[key]
		e, items := entry{key: key}, []*yaml.Node{unaliased(&node)}
		if value := items[0]; value.Kind == yaml.SequenceNode {
			items = value.Content
		} else if value.Kind == yaml.MappingNode && len(value.Content) > 0 {
			e.key += "." + value.Content[0].Value
		}
		for _, item := range items {
			item = unaliased(item)
			e.texts = append(e.texts, item.Value)
			e.unusable = e.unusable || item.Kind != yaml.ScalarNode || item.ShortTag() == "!!null"
		}
		entries = append(entries, e)
	}
	return entries, nil
}

func unaliased(node *yaml.Node) *yaml.Node {
	if node.Kind == yaml.AliasNode {
		return node.Alias
	}
	return node
}

func tomlEntries(text []byte) ([]entry, error) {
	var parser unstable.Parser
	var entries []entry
	section := ""
	for parser.Reset(text); parser.NextExpression(); {
		line := parser.Expression()
		var parts []string
		for part := line.Key(); part.Next(); {
			parts = append(parts, string(part.Node().Data))
		}
		if line.Kind != unstable.KeyValue {
			section = strings.Join(parts, ".") + "."
			continue
		}
		e := entry{key: section + strings.Join(parts, ".")}
		add := func(item *unstable.Node) {
			e.texts = append(e.texts, string(item.Data))
			e.unusable = e.unusable || item.Kind == unstable.Array || item.Kind == unstable.InlineTable
		}
		if value := line.Value(); value.Kind != unstable.Array {
			add(value)
		} else {
			for item := value.Children(); item.Next(); {
				add(item.Node())
			}
		}
		entries = append(entries, e)
	}
	return entries, parser.Error()
}

func jsonEntries(text []byte) ([]entry, error) {
	var values map[string]json.RawMessage
	if err := json.Unmarshal(text, &values); err != nil {
		if json.Valid(text) {
			err = errNoKeys
		}
		return nil, err
	}
	var entries []entry
	for _, key := range slices.Sorted(maps.Keys(values)) {
		e, items := entry{key: key}, []json.RawMessage{values[key]}
		if values[key][0] == '[' {
			items = nil
			if err := json.Unmarshal(values[key], &items); err != nil {
				return nil, err
			}
		}
		for _, item := range items {
			text := string(item)
			switch item[0] {
			case '"':
				if err := json.Unmarshal(item, &text); err != nil {
					return nil, err
				}
			case '[', '{', 'n':
				e.unusable = true
			}
			e.texts = append(e.texts, text)
		}
		entries = append(entries, e)
	}
	return entries, nil
}
