package access

import (
	"crypto/sha256"
	"strings"
	"sync"
	"time"

	"latchkey/db"
)

const (
	// maxBytes leaves 8 MiB of the promised 30 for the maps, which grow under evictions and never shrink.
	maxBytes = 22 << 20
	// maxChanged is how many changed subjects are noted before the entries that they name are swept.
	maxChanged = 8192
)

// key stands for a credential, so that no secret is kept.
type key [16]byte

func keyOf(c Credential) key {
	text := make([]byte, 0, 256)
	// Only the last part can hold the separator.
	for _, part := range [...]string{string(c.Kind), c.App.ID, c.Host, c.Secret} {
		text = append(append(text, part...), '\n')
	}
	sum := sha256.Sum256(text)
	return key(sum[:])
}

// version rises each time that the cache learns of changes.
type version uint64

// entry is a credential that was allowed.
type entry struct {
	who   Identity
	appID string
	// version is the cache's before the answer was read, so a change that raced the read outdates it too.
	version version
	// end is in Unix nanoseconds.
	end int64
}

// size allows for the allocator's rounding.
func (e *entry) size() int { return 96 + len(e.who.text)*5/4 }

// cache holds only what was allowed, so strangers cannot fill it. A change is noted by
// its subject, and outdates entries as they are asked for, so it costs no search.
type cache struct {
	mu      sync.RWMutex
	entries map[key]*entry
	bytes   int
	version version
	// changed has the version at which each subject last changed, if that is after oldest.
	changed map[db.Subject]version
	oldest  version
	// widerChange is the last to more than an account. Those are rare, so most checks need look no further.
	widerChange version
}

func (c *cache) get(k key, now time.Time) (Identity, bool) {
	c.mu.RLock()
	defer c.mu.RUnlock()
	if e := c.entries[k]; e != nil && c.holds(e, now) {
		return e.who, true
	}
	return Identity{}, false
}

func (c *cache) holds(e *entry, now time.Time) bool {
	changed := func(kind db.SubjectKind, id string) bool {
		return c.changed[db.Subject{Kind: kind, ID: id}] > e.version
	}
	switch {
	case now.UnixNano() >= e.end, changed(db.OfAccount, e.who.ID()):
		return false
	case e.version >= c.widerChange:
		return true
	case changed(db.OfApp, e.appID), changed(db.OfEverything, ""):
		return false
	}
	for group := range strings.SplitSeq(e.who.Groups(), ",") {
		if changed(db.OfGroup, group) {
			return false
		}
	}
	return true
}

func (c *cache) put(k key, e *entry) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if e.version < c.oldest {
		return
	}
	c.remove(k)
	// A map is walked from a random place. With more visitors than room, evicting the least recent would let none hit.
	for other := range c.entries {
		if c.bytes+e.size() <= maxBytes {
			break
		}
		c.remove(other)
	}
	if c.entries == nil {
		c.entries = map[key]*entry{}
	}
	c.entries[k] = e
	c.bytes += e.size()
}

func (c *cache) remove(k key) {
	if e, ok := c.entries[k]; ok {
		delete(c.entries, k)
		c.bytes -= e.size()
	}
}

// forget outdates every entry that one of the subjects names, and returns the version of what is read from now on.
func (c *cache) forget(subjects []db.Subject, now time.Time) version {
	c.mu.Lock()
	defer c.mu.Unlock()
	if len(c.changed) > maxChanged {
		c.sweepLocked(now)
	}
	if c.changed == nil {
		c.changed = map[db.Subject]version{}
	}
	for _, subject := range subjects {
		c.version++
		c.changed[subject] = c.version
		if subject.Kind != db.OfAccount {
			c.widerChange = c.version
		}
	}
	return c.version
}

func (c *cache) sweep(now time.Time) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.sweepLocked(now)
}

func (c *cache) sweepLocked(now time.Time) {
	for k, e := range c.entries {
		if !c.holds(e, now) {
			c.remove(k)
		}
	}
	if len(c.entries) == 0 {
		c.entries = nil
	}
	c.changed, c.oldest = nil, c.version
}
