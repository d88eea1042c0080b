package cli

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"go.yaml.in/yaml/v3"
)

// mapping is a YAML node that should hold keys and values.
type mapping struct{ *yaml.Node }

// targets lists the keys that a mapping may have, each with a pointer to where its value goes.
type targets map[string]any

func parseYAML(text string) (mapping, error) {
	badIndent := regexp.MustCompile(`^ *[\t\x{a0}]\s*[^\s#]`)
	for i, line := range strings.Split(text, "\n") {
		if !utf8.ValidString(line) || strings.Contains(line, "\x00") {
			return mapping{}, fmt.Errorf("line %d: this is not UTF-8; save the file as UTF-8", i+1)
		}
		if badIndent.MatchString(line) {
			return mapping{}, fmt.Errorf("line %d: this is indented with a tab or a no-break space; use plain spaces", i+1)
		}
	}
	var document, second yaml.Node
	decoder := yaml.NewDecoder(strings.NewReader(text))
	switch err := decoder.Decode(&document); {
	case errors.Is(err, io.EOF), err == nil && document.Content[0].Tag == "!!null":
		// With --prune, a file that was cut short would remove everything.
		return mapping{}, errors.New("the file is empty; to declare nothing, write apps: []")
	case err != nil:
		return mapping{}, fmt.Errorf("%s; check the indentation and the quotes there", strings.TrimPrefix(err.Error(), "yaml: "))
	}
	if err := decoder.Decode(&second); !errors.Is(err, io.EOF) && (err != nil || second.Content[0].Tag != "!!null") {
		return mapping{}, errors.New("the file goes on after its first document; remove the --- line, and join the lists")
	}
	return mapping{document.Content[0]}, checkKeys(&document)
}

// checkKeys refuses a key that YAML reads as null, which the decoder would skip with its value.
func checkKeys(node *yaml.Node) error {
	for i, child := range node.Content {
		if node.Kind == yaml.MappingNode && i%2 == 0 && follow(child).Tag == "!!null" {
			return mapping{child}.errorf("this value has no key; write one before the colon")
		}
		if err := checkKeys(child); err != nil {
			return err
		}
	}
	return nil
}

func (m mapping) errorf(format string, args ...any) error {
	return fmt.Errorf("line %d: %w", m.Line, fmt.Errorf(format, args...))
}

// read refuses an unknown key, a repeated one, and a value of the wrong kind. No error repeats a value.
func (m mapping) read(known targets) error {
	names := strings.Join(slices.Sorted(maps.Keys(known)), ", ")
	if follow(m.Node).Kind != yaml.MappingNode {
		return m.errorf("write keys with their values here; the keys are %s", names)
	}
	if n := len(follow(m.Node).Content) / 2; n > 2*len(known) {
		return m.errorf("this has %d keys; a dash may be missing before each item of a list", n)
	}
	var values map[string]yaml.Node
	if err := m.Decode(&values); err != nil {
		return errors.New(strings.TrimPrefix(strings.TrimPrefix(err.Error(), "yaml: "), "unmarshal errors:\n  "))
	}
	var mistakes []error
	for _, key := range slices.Sorted(maps.Keys(values)) {
		value := values[key]
		if target, ok := known[key]; !ok {
			mistakes = append(mistakes, mapping{&value}.errorf("%.40q is not a key here; the keys are %s", key, names))
		} else if wanted := decodeValue(follow(&value), target); wanted != "" {
			mistakes = append(mistakes, mapping{&value}.errorf("%s: write %s", key, wanted))
		}
	}
	return errors.Join(mistakes...)
}

func follow(node *yaml.Node) *yaml.Node {
	if node.Kind == yaml.AliasNode {
		return node.Alias
	}
	return node
}

// decodeValue returns what kind of value the target takes, if it is not that of the node.
func decodeValue(node *yaml.Node, target any) (wanted string) {
	// A key with no value would silently stand for off, or for every event.
	empty := node.Tag == "!!null"
	switch target := target.(type) {
	case *[]mapping:
		if node.Kind != yaml.SequenceNode {
			return "a list, with a dash before each item, or [] for none"
		}
		for _, item := range node.Content {
			*target = append(*target, mapping{item})
		}
	case *[]string:
		// An alias would repeat a long list at no cost to the file's size.
		if len(node.Content) > maxApplyList {
			return fmt.Sprintf("at most %d values", maxApplyList)
		}
		if node.Kind == yaml.ScalarNode && !empty {
			*target = []string{node.Value}
		} else if empty || node.Decode(target) != nil || len(*target) != len(node.Content) {
			return "one value, or a list such as [a, b]"
		}
	case **bool:
		if empty || node.Decode(target) != nil {
			return "true or false, without quotes"
		}
	default:
		if empty || node.Decode(target) != nil {
			return "one value, in quotes if it has special characters"
		}
	}
	return ""
}
