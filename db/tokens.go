package db

import (
	"context"
	"time"
)

// TokenKind is the one thing that a token is good for.
type TokenKind string

// The kinds of token.
const (
	HandoverCode  TokenKind = "handover"
	AppCookie     TokenKind = "cookie"
	AuthCode      TokenKind = "code"
	DeviceCode    TokenKind = "device"
	AccessToken   TokenKind = "access"
	RefreshToken  TokenKind = "refresh"
	PersonalToken TokenKind = "personal"
)

// Token is a stored token, with its grant.
type Token struct {
	Hash string
	Kind TokenKind
	// Scope is empty unless it is narrower than the grant's.
	Scope     string
	CreatedAt time.Time
	ExpiresAt time.Time
	UsedAt    time.Time
	Grant     Grant
}

const selectToken = `SELECT t.hash, t.kind, t.scope, t.created_at, t.expires_at, t.used_at, ` + grantColumns + `
	FROM tokens t JOIN grants g ON g.id = t.grant_id`

func tokenFields(t *Token) []any {
	return append([]any{&t.Hash, &t.Kind, &t.Scope, &t.CreatedAt, &t.ExpiresAt, &t.UsedAt}, grantFields(&t.Grant)...)
}

// AddToken returns ErrNotFound if the grant is gone.
func (q *Queries) AddToken(ctx context.Context, t Token) error {
	return q.exec(ctx, `INSERT INTO tokens (hash, grant_id, kind, scope, created_at, expires_at, used_at) VALUES ($1, $2, $3, $4, $5, $6, 0)`,
		t.Hash, t.Grant.ID, string(t.Kind), t.Scope, t.CreatedAt, t.ExpiresAt)
}

// PresentedToken finds a token of any kind. It may be used, or past its time. As any stranger
// can cause this read, it gets only half of the connections, and a flood leaves the rest to sign-ins.
func (s *Store) PresentedToken(ctx context.Context, hash string) (Token, error) {
	ctx, cancel := bounded(ctx, s.read.deadline())
	defer cancel()
	if err := s.lookups.Acquire(ctx, 1); err != nil {
		return Token{}, translate(err)
	}
	defer s.lookups.Release(1)
	return one(ctx, s.read, tokenFields, selectToken+` WHERE t.hash = $1`, hash)
}

// PersonalToken finds a personal token by its grant's id.
func (q *Queries) PersonalToken(ctx context.Context, id string) (Token, error) {
	return one(ctx, q.read, tokenFields, selectToken+` WHERE g.id = $1 AND g.flow = 'personal'`, id)
}

// PersonalTokensOf returns the user's personal tokens that have not expired, newest first.
func (q *Queries) PersonalTokensOf(ctx context.Context, userID string, now time.Time) ([]Token, error) {
	return all(ctx, q.read, tokenFields, selectToken+` WHERE g.user_id = $1 AND g.flow = 'personal' AND t.expires_at > $2 ORDER BY g.id DESC`, userID, now)
}

// PersonalTokensIn is PersonalTokensOf for an app.
func (q *Queries) PersonalTokensIn(ctx context.Context, appID string, now time.Time, limit int) ([]Token, error) {
	return all(ctx, q.read, tokenFields, selectToken+` WHERE g.app_id = $1 AND g.flow = 'personal' AND t.expires_at > $2
		ORDER BY g.id DESC LIMIT $3`, appID, now, limit)
}

// UseToken returns ErrNotFound unless the token is unused, or was first used after the given time.
func (q *Queries) UseToken(ctx context.Context, hash string, now, unlessAfter time.Time) error {
	return q.change(ctx, `UPDATE tokens SET used_at = CASE WHEN used_at = 0 THEN $2 ELSE used_at END
		WHERE hash = $1 AND (used_at = 0 OR (used_at > $3 AND $3 > 0))`, hash, now, unlessAfter)
}

// KeepUsedToken moves the expiry of a used token, until which its replay is noticed.
func (q *Queries) KeepUsedToken(ctx context.Context, hash string, until time.Time) error {
	return q.change(ctx, `UPDATE tokens SET expires_at = $2 WHERE hash = $1 AND used_at > 0`, hash, until)
}

// DeleteToken ends one token.
func (q *Queries) DeleteToken(ctx context.Context, t Token) error {
	return q.affecting(OfAccount, t.Grant.UserID).exec(ctx, `DELETE FROM tokens WHERE hash = $1`, t.Hash)
}
