package forwardauth

import (
	"net/http"
	"strings"
	"sync"
	"time"

	"latchkey/db"
	"latchkey/internal/ops/apps"
	"latchkey/internal/ops/grants"
	"latchkey/session"
)

// maxCacheEntries is more cookies than a portal sees while an entry is fresh.
const maxCacheEntries = 8192

var identityHeaders = [...]string{"Remote-User", "Remote-Id", "Remote-Email", "Remote-Name", "Remote-Groups"}

// identity is the values of identityHeaders.
type identity [len(identityHeaders)]string

func (who *identity) user() string { return who[0] }

func (who *identity) groups() string { return who[len(who)-1] }

// write sends empty headers too, as some proxies keep the visitor's own when ours is missing.
func (who *identity) write(h http.Header) {
	for i, name := range identityHeaders {
		h[name] = who[i : i+1 : i+1]
	}
}

// cacheKey is what a secret was shown as, and where.
type cacheKey struct {
	kind        db.TokenKind
	appID, host string
}

// cacheEntry is a cookie or personal token that was allowed a moment ago.
type cacheEntry struct {
	who   identity
	key   cacheKey
	stamp apps.Stamp
	end   time.Time
}

// cache remembers only what was allowed, so that strangers cannot fill it.
type cache struct {
	mu       sync.RWMutex
	bySecret map[string]*cacheEntry
}

func (p *cache) get(secret string, key cacheKey, now apps.Stamp) *identity {
	p.mu.RLock()
	found := p.bySecret[secret]
	p.mu.RUnlock()
	if found == nil || found.key != key || !found.stamp.FreshAt(now) || !now.Time().Before(found.end) {
		return nil
	}
	return &found.who
}

func (p *cache) put(secret string, key cacheKey, t db.Token, e grants.Access, stamp apps.Stamp) *identity {
	key.host = strings.Clone(key.host)
	made := &cacheEntry{
		who: identity{e.User.AppLogin(), e.User.ID, e.User.VerifiedEmail(), e.User.Name, strings.Join(e.Groups, ",")},
		key: key, stamp: stamp, end: session.End(e.Session),
	}
	if t.ExpiresAt.Before(made.end) {
		made.end = t.ExpiresAt
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.bySecret == nil || len(p.bySecret) >= maxCacheEntries {
		p.bySecret = map[string]*cacheEntry{}
	}
	// A clone, or the key would keep the request's whole Cookie header alive.
	p.bySecret[strings.Clone(secret)] = made
	return &made.who
}
