package ldap

import (
	"cmp"
	"encoding/hex"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	goldap "github.com/go-ldap/ldap/v3"

	"latchkey/internal/kit/address"
)

// Entry is a person in the directory. Its values are in their stored form, and one that has none is empty.
type Entry struct {
	// ID stays the same through renames and moves.
	ID, DN                      string
	Username, Email             string
	Name, GivenName, FamilyName string
	// SharedEmail is the address that would be Email if no other entry had it.
	SharedEmail string
	// Groups has the main name of each of its groups, once they have been read. GroupNames has all their names.
	Groups     []string
	GroupNames []GroupName
	// GroupsUnseen means that the directory shows no group with a member at all, as when they may not be read.
	GroupsUnseen bool

	// usernames and addresses have the valid values, the best first. spellings has the addresses as the directory may write them.
	usernames, addresses, spellings []string
	// usernameInDN means that Username does not depend on the order of the values.
	usernameInDN   bool
	disabled       bool
	expires        time.Time
	uids, memberOf []string
}

// GroupName is a name of a group, in lower case.
type GroupName struct {
	Name string
	// Shared means that several groups have it.
	Shared bool
}

// Login is the main name that the entry signs in with.
func (e Entry) Login() string { return cmp.Or(e.Username, e.Email, e.SharedEmail) }

// Logins returns all of its usernames and addresses.
func (e Entry) Logins() []string { return slices.Concat(e.usernames, e.addresses) }

// UsernameAfter returns the username for an account that has present. Unless the DN names one, any of the entry's may stay.
func (e Entry) UsernameAfter(present string) string {
	if !e.usernameInDN && slices.Contains(e.usernames, present) {
		return present
	}
	return e.Username
}

// Usable reports whether the entry has what an account needs.
func (e Entry) Usable() bool { return e.ID != "" && e.Login() != "" }

// Active is false if the entry is disabled or has expired. A lock that wrong passwords caused
// does not count, or a stranger could end anyone's sessions.
func (e Entry) Active(now time.Time) bool {
	return !e.disabled && (e.expires.IsZero() || now.Before(e.expires))
}

func (s schema) userAttributes() []string {
	attributes := slices.Concat([]string{s.id, s.username, s.email, "givenName", "sn"}, s.names, s.state)
	if s.nested {
		attributes = append(attributes, memberOf)
	} else {
		attributes = append(attributes, "uid")
	}
	slices.Sort(attributes)
	return slices.Compact(attributes)
}

func (s schema) entry(raw *goldap.Entry) Entry {
	name := func(attribute string) string { return first(validValues(raw, attribute, address.Name)) }
	e := Entry{
		ID: s.idOf(raw), DN: raw.DN, GivenName: name("givenName"), FamilyName: name("sn"),
		usernames: validValues(raw, s.username, address.Username), uids: values(raw, "uid"), memberOf: raw.GetEqualFoldAttributeValues(memberOf),
	}
	// No username here has an @, so such a value counts as a last address.
	for _, value := range slices.Concat(values(raw, s.email), values(raw, s.username)) {
		if email, err := address.Email("", value); err == nil {
			e.addresses, e.spellings = append(e.addresses, email), slices.Compact(append(e.spellings, email, value))
		}
	}
	e.Username, e.Email = first(e.usernames), first(e.addresses)
	e.usernameInDN = len(e.usernames) > 1 && rdnValue(raw, s.username) != ""
	for _, attribute := range s.names {
		e.Name = cmp.Or(e.Name, name(attribute))
	}
	e.disabled, e.expires = stateOf(raw)
	return e
}

const maxID = 128

// idOf gives a binary id in hexadecimal.
func (s schema) idOf(raw *goldap.Entry) string {
	id := first(values(raw, s.id))
	if s.binaryID() {
		id = hex.EncodeToString([]byte(id))
	}
	if len(id) > maxID || !utf8.ValidString(id) || strings.ContainsFunc(id, unicode.IsControl) {
		return ""
	}
	return id
}

const (
	accountDisable = 0x2
	// lockedForGood is the value of pwdAccountLockedTime that only an administrator sets.
	lockedForGood = "000001010000Z"
	// accountExpires counts steps of 100 ns from the year 1601.
	ticksPerSecond, secondsBefore1970 = 10_000_000, 11_644_473_600
	secondsPerDay                     = 24 * 60 * 60
)

func stateOf(raw *goldap.Entry) (disabled bool, expires time.Time) {
	number := func(attribute string) int64 {
		n, _ := strconv.ParseInt(raw.GetEqualFoldAttributeValue(attribute), 10, 64)
		return n
	}
	if ticks := number("accountExpires"); ticks > 0 {
		expires = time.Unix(ticks/ticksPerSecond-secondsBefore1970, 0)
	}
	if days := number("shadowExpire"); days > 0 {
		expires = time.Unix(min(days, math.MaxInt32)*secondsPerDay, 0)
	}
	return number("userAccountControl")&accountDisable != 0 || raw.GetEqualFoldAttributeValue("pwdAccountLockedTime") == lockedForGood, expires
}
