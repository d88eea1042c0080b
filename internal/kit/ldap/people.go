package ldap

import (
	"encoding/hex"
	"slices"
	"strings"

	"latchkey/internal/kit/config"
	"latchkey/internal/kit/fault"
	"latchkey/internal/kit/message"
)

// Find returns the one usable entry that a login names. If several have it, none is found.
func (c *Conn) Find(login string) (_ Entry, found bool, err error) {
	if _, name, ok := strings.Cut(login, `\`); ok && c.config.Kind == config.ActiveDirectory {
		login = name
	}
	if login == "" {
		return Entry{}, false, nil
	}
	return c.findOne(c.schema.loginFilter(login))
}

func (s schema) loginFilter(login string) string {
	filters := []string{equals(s.username, login)}
	// Otherwise someone who may edit their own address could make another's username ambiguous.
	if strings.Contains(login, "@") {
		for _, attribute := range slices.Concat([]string{s.email}, s.aliases) {
			filters = append(filters, equals(attribute, login))
		}
	}
	return or(filters...)
}

// FindByID returns the usable entry that has an id.
func (c *Conn) FindByID(id string) (_ Entry, found bool, err error) {
	filter, ok := c.schema.idFilter(id)
	if !ok {
		return Entry{}, false, nil
	}
	e, found, err := c.findOne(filter)
	return e, found && e.ID == id, err
}

// idFilter fails for an id from another kind of directory.
func (s schema) idFilter(id string) (filter string, ok bool) {
	if !s.binaryID() {
		return equals(s.id, id), true
	}
	binary, err := hex.DecodeString(id)
	filter = "(" + s.id + "="
	for _, b := range binary {
		filter += `\` + hex.EncodeToString([]byte{b})
	}
	return filter + ")", err == nil
}

func (c *Conn) findOne(filter string) (_ Entry, found bool, err error) {
	entries, err := c.some(and(c.schema.userFilter, filter), 2)
	if len(entries) != 1 || !entries[0].Usable() {
		return Entry{}, false, err
	}
	return entries[0], true, nil
}

// Sample returns any usable entry, complete, to show that the settings work.
func (c *Conn) Sample() (Entry, error) {
	entries, err := c.some(c.schema.userFilter, 50)
	if err != nil {
		return Entry{}, err
	}
	i := slices.IndexFunc(entries, Entry.Usable)
	if i < 0 {
		return Entry{}, c.errNobody()
	}
	err = c.Complete(&entries[i])
	return entries[i], err
}

// some returns up to about limit people.
func (c *Conn) some(filter string, limit int) (entries []Entry, err error) {
	found, err := c.searchSome(c.schema.userBase, filter, c.schema.userAttributes(), limit)
	for _, raw := range found {
		entries = append(entries, c.schema.entry(raw))
	}
	return entries, err
}

// Complete adds to an entry from Find or FindByID what depends on other entries: its groups, and
// which address is its own. It is then as Everyone gives it.
func (c *Conn) Complete(e *Entry) error {
	if err := c.readSharing(e); err != nil {
		return err
	}
	return c.readGroups(e)
}

// Everyone returns every person, complete, and every group, or fails. It also fails if no entry is usable.
func (c *Conn) Everyone() ([]Entry, GroupIndex, error) {
	c.budget.left.Add(syncBytes - lookupBytes)
	entries, err := searchAll(c, c.schema.userBase, c.schema.userFilter, c.schema.userAttributes(), c.schema.entry)
	if err != nil {
		return nil, nil, err
	}
	if !slices.ContainsFunc(entries, Entry.Usable) {
		return nil, nil, c.errNobody()
	}
	counts := countAddresses(entries)
	for i := range entries {
		entries[i].chooseEmail(counts)
	}
	index, err := c.readAllGroups(entries)
	return entries, index, err
}

// Describe is Find for an admin. The entry is complete, and a login that names none is refused for field.
func (c *Conn) Describe(field, login string) (Entry, error) {
	e, found, err := c.Find(login)
	if err != nil {
		return e, err
	}
	if !found {
		return e, fault.Invalid(field, "ldap_entry_not_found", message.Quoted("login", login))
	}
	err = c.Complete(&e)
	return e, err
}
