package access

import (
	"strings"

	"latchkey/db"
)

// Identity is what an app is told of a person. The zero value is nobody.
// The fields share one string, so that the collector has little to trace in a full cache.
type Identity struct {
	text                    string
	id, email, name, groups uint32 // where each starts
}

func identityOf(a db.Account) Identity {
	login, id, email, name := a.User.AppLogin(), a.User.ID, a.User.VerifiedEmail(), a.User.Name
	who := Identity{text: login + id + email + name + strings.Join(a.Groups, ",")}
	who.id = uint32(len(login))
	who.email = who.id + uint32(len(id))
	who.name = who.email + uint32(len(email))
	who.groups = who.name + uint32(len(name))
	return who
}

// Login is the name that apps know the person by.
func (who Identity) Login() string { return who.text[:who.id] }

// ID is the account's.
func (who Identity) ID() string { return who.text[who.id:who.email] }

// Email is verified, or empty.
func (who Identity) Email() string { return who.text[who.email:who.name] }

// Name is the display name.
func (who Identity) Name() string { return who.text[who.name:who.groups] }

// Groups is sorted, and joined by commas.
func (who Identity) Groups() string { return who.text[who.groups:] }
