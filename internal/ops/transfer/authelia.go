package transfer

import (
	"bytes"
	"errors"
	"io"
	"regexp"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"latchkey/internal/kit/heap"
	"latchkey/internal/kit/message"
)

// Parsed YAML can take 300 times its size. So a large file is cut between users, and each part is parsed alone.
const (
	autheliaKey = `^["']?users["']?:(?:\s|$)`
	// maxWholeYAML is the largest file that is not cut, and so can use anchors freely.
	maxWholeYAML = 512 << 10
	// A part ends at the first user after yamlPart bytes.
	yamlPart, maxYAMLPart = 32 << 10, 128 << 10
	// These bound one user with its aliases followed. The decoder compares every pair of keys.
	maxYAMLNodes, maxYAMLKeys = maxGroupsOfRow + 200, 100
)

type autheliaUser struct {
	Name       string   `yaml:"displayname"`
	GivenName  string   `yaml:"given_name"`
	FamilyName string   `yaml:"family_name"`
	Email      string   `yaml:"email"`
	Password   string   `yaml:"password"`
	Phone      string   `yaml:"phone_number"`
	Groups     []string `yaml:"groups"`
	Disabled   bool     `yaml:"disabled"`
}

var autheliaFields = map[string]Field{
	"displayname": fieldName, "given_name": fieldGivenName, "family_name": fieldFamilyName, "email": fieldEmail,
	"password": fieldHash, "phone_number": fieldPhone, "groups": fieldGroups, "disabled": fieldDisabled,
}

// yamlPiece is a part of a file, as a document of its own.
type yamlPiece struct {
	text []byte
	// linesBefore turns its line numbers into the file's.
	linesBefore int
	last        bool
}

func yamlTooLarge(line int) error {
	return unreadable("yaml_too_large", message.Number("line", line), message.Number("kib", maxWholeYAML>>10))
}

func readAuthelia(text []byte, to sink) error {
	to.note(0, message.New("import_note.authelia_factors"))
	if len(text) <= maxWholeYAML {
		return yamlPiece{text: text, last: true}.read(to)
	}
	return readYAMLParts(text, yamlPart, maxYAMLPart, to)
}

// readYAMLParts cuts a file into parts of between least and most bytes.
func readYAMLParts(text []byte, least, most int, to sink) error {
	first := regexp.MustCompile(`(?m)` + autheliaKey + `(?:\s*#.*\n|\s*\n)*( +)[^\s#]`).FindSubmatch(headOf(text))
	if first == nil {
		return yamlTooLarge(1)
	}
	nextUser := regexp.MustCompile(`\n` + string(first[1]) + `[^\s#]`)
	for head, lines := "", 0; len(text) > 0; head = "users:\n" {
		end := len(text)
		if end > most {
			at := nextUser.FindIndex(text[least:most])
			if at == nil {
				return yamlTooLarge(lines + lineAt(text, least))
			}
			end = least + at[0] + 1
		}
		piece := yamlPiece{append([]byte(head), text[:end]...), lines - strings.Count(head, "\n"), end == len(text)}
		if err := piece.read(to); err != nil {
			return err
		}
		text, lines = text[end:], lines+lineAt(text, end)-1
		heap.Collect()
	}
	return nil
}

func (p yamlPiece) read(to sink) error {
	users, err := p.users()
	if err != nil {
		return err
	}
	for pair := range slices.Chunk(users.Content, 2) {
		if err := to.add(autheliaRow(p.linesBefore+pair[0].Line, pair[0].Value, pair[1], to)); err != nil {
			return err
		}
	}
	return nil
}

// users returns the mapping of names to users.
func (p yamlPiece) users() (*yaml.Node, error) {
	var document, next yaml.Node
	decoder := yaml.NewDecoder(bytes.NewReader(p.text))
	if err := decoder.Decode(&document); err != nil {
		return nil, p.explain(err)
	}
	switch err := decoder.Decode(&next); {
	case errors.Is(err, io.EOF):
	case err != nil:
		return nil, p.explain(err)
	case len(next.Content[0].Content) > 0 || !p.last:
		return nil, usersTwice(p.linesBefore + next.Line)
	}
	var users *yaml.Node
	for pair := range slices.Chunk(document.Content[0].Content, 2) {
		switch isUsers := pair[0].Value == "users" && len(pair) == 2; {
		case users != nil && isUsers:
			return nil, usersTwice(p.linesBefore + pair[0].Line)
		case users != nil && !p.last:
			// The next part would be taken for users.
			return nil, yamlTooLarge(p.linesBefore + pair[0].Line)
		case isUsers:
			users = pair[1]
		}
	}
	if users == nil || users.Kind != yaml.MappingNode {
		return nil, unreadable("yaml_no_users")
	}
	return users, nil
}

func (p yamlPiece) explain(err error) error {
	if at := regexp.MustCompile(`(?m)(?:^ *|:)\x{a0}|^ *\t`).FindIndex(p.text); at != nil {
		return unreadable("yaml_odd_space", message.Number("line", p.linesBefore+lineAt(p.text, at[0])))
	}
	if p.linesBefore > 0 && strings.Contains(err.Error(), "unknown anchor") {
		return yamlTooLarge(p.linesBefore + 2)
	}
	return unreadable("yaml_unreadable", message.Number("line", p.linesBefore+1), message.Text("cause", shortened(err.Error())))
}

func autheliaRow(line int, username string, node *yaml.Node, to sink) row {
	var user autheliaUser
	if room := maxYAMLNodes; !fits(node, &room) {
		return row{line: line, problem: refuse("row_too_complex")}
	}
	if node.Decode(&user) != nil {
		return row{line: line, problem: refuse("row_wrong_type")}
	}
	for pair := range slices.Chunk(node.Content, 2) {
		if key := pair[0].Value; key != "<<" {
			to.column(key, autheliaFields[key])
		}
	}
	r := row{line: line, givenName: user.GivenName, familyName: user.FamilyName, hash: user.Password, disabled: user.Disabled}
	r.Username, r.Name, r.Email, r.Phone, r.Groups = username, user.Name, user.Email, user.Phone, user.Groups
	return r
}

// fits reports whether a node, with its aliases followed, has no more than room nodes.
func fits(node *yaml.Node, room *int) bool {
	if *room -= 1 + len(node.Value)/256; *room < 0 || node.Kind == yaml.MappingNode && len(node.Content) > 2*maxYAMLKeys {
		return false
	}
	if node.Alias != nil {
		return fits(node.Alias, room)
	}
	return !slices.ContainsFunc(node.Content, func(child *yaml.Node) bool { return !fits(child, room) })
}
