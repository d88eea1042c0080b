// Package refusals remembers why requests to apps were refused, so that an admin can mend the cause.
// Anyone can cause a refusal, so they are counted in memory, written in batches, and bounded in both.
package refusals

import (
	"context"
	"regexp"
	"strings"
	"sync"
	"time"
	"unicode"

	"latchkey/db"
	"latchkey/internal/kit/message"
	"latchkey/internal/ops/admins"
)

const (
	// Life is how long a refusal is shown.
	Life = 7 * 24 * time.Hour
	// perCause is how many details are kept for each app and cause, so that a flood hides no other cause.
	perCause  = 10
	maxDetail = 200
)

// Log is the recent refusals.
type Log struct {
	Store     *db.Store
	Authority *admins.Authority
	Now       func() time.Time

	mu sync.Mutex
	// unwritten is keyed by app and cause alone.
	unwritten map[db.RefusalKey][]db.Refusal
}

// Record counts a refusal, and does not wait for the database. appID is empty if no app was found.
// detail may be anything that a stranger sent, but must hold no secret.
func (l *Log) Record(appID string, cause message.ID, detail string) {
	kind := db.RefusalKey{AppID: appID, Cause: string(cause)}
	r := db.Refusal{RefusalKey: kind, Total: 1, At: l.Now()}
	r.Detail = printable(detail)
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.unwritten == nil {
		l.unwritten = map[db.RefusalKey][]db.Refusal{}
	}
	list := l.unwritten[kind]
	for i := range list {
		if list[i].Detail == r.Detail {
			list[i].Total, list[i].At = list[i].Total+1, r.At
			return
		}
	}
	l.unwritten[kind] = append(list[max(0, len(list)-perCause+1):], r)
}

func printable(detail string) string {
	var text strings.Builder
	for _, r := range detail {
		if text.Len() >= maxDetail {
			return text.String() + "…"
		}
		if !unicode.IsPrint(r) {
			r = unicode.ReplacementChar
		}
		text.WriteRune(r)
	}
	return text.String()
}

var (
	userInfo   = regexp.MustCompile(`//[^/?#]*@`)
	parameters = regexp.MustCompile(`([?&;][^=&#]*=)[^&#]+|(#).+`)
)

// URI returns an address as a detail, without the parts that may be secret.
func URI(uri string) string {
	return parameters.ReplaceAllString(userInfo.ReplaceAllString(uri, "//…@"), "$1$2…")
}

// Flush writes what was counted. If that fails, it is lost.
func (l *Log) Flush(ctx context.Context) error {
	l.mu.Lock()
	unwritten := l.unwritten
	l.unwritten = nil
	l.mu.Unlock()
	if len(unwritten) == 0 {
		return nil
	}
	return l.Store.Tx(ctx, func(q *db.Queries) error {
		for _, list := range unwritten {
			for _, r := range list {
				if err := q.AddRefusal(ctx, r, perCause); err != nil {
					return err
				}
			}
		}
		return nil
	})
}

// Of returns an app's refusals, the latest first. With an empty id it returns those where no app was found.
func (l *Log) Of(ctx context.Context, by admins.Actor, appID string) ([]db.Refusal, error) {
	if err := l.Authority.CheckRead(by); err != nil {
		return nil, err
	}
	if err := l.Flush(ctx); err != nil {
		return nil, err
	}
	return l.Store.Refusals(ctx, appID, l.Now().Add(-Life))
}
