package db

import (
	"context"
	"time"
)

// Factor is a second factor of any method.
type Factor struct {
	ID          string
	UserID      string
	Method      string
	Label       string
	Destination string
	Secret      string
	Counter     int64
	EnrolledBy  string
	CreatedAt   time.Time
	ConfirmedAt time.Time
	UsedAt      time.Time
}

// Confirmed reports whether the factor counts.
func (f Factor) Confirmed() bool { return !f.ConfirmedAt.IsZero() }

const factorColumns = `id, user_id, method, label, destination, secret, counter, enrolled_by, created_at, confirmed_at, used_at`

func factorFields(f *Factor) []any {
	return []any{&f.ID, &f.UserID, &f.Method, &f.Label, &f.Destination, &f.Secret,
		&f.Counter, &f.EnrolledBy, &f.CreatedAt, &f.ConfirmedAt, &f.UsedAt}
}

// AddFactor stores a factor that is not yet confirmed.
func (q *Queries) AddFactor(ctx context.Context, f Factor) error {
	return q.exec(ctx, `INSERT INTO factors (`+factorColumns+`) VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11)`,
		f.ID, f.UserID, f.Method, f.Label, f.Destination, f.Secret, f.Counter, f.EnrolledBy, f.CreatedAt, f.ConfirmedAt, f.UsedAt)
}

// Factors returns the user's confirmed factors, the default first.
func (q *Queries) Factors(ctx context.Context, userID string) ([]Factor, error) {
	return all(ctx, q.read, factorFields,
		`SELECT `+factorColumns+` FROM factors WHERE user_id = $1 AND confirmed_at > 0 ORDER BY is_default DESC, confirmed_at, id`, userID)
}

// Enrolment returns the unconfirmed factor that a session began after the given time.
func (q *Queries) Enrolment(ctx context.Context, s Session, method string, after time.Time) (Factor, error) {
	return one(ctx, q.read, factorFields, `SELECT `+factorColumns+` FROM factors
		WHERE user_id = $1 AND enrolled_by = $2 AND method = $3 AND confirmed_at = 0 AND created_at > $4`,
		s.UserID, s.ID, method, after)
}

// DeleteEnrolments removes the user's unconfirmed factors of a method.
func (q *Queries) DeleteEnrolments(ctx context.Context, userID, method string) error {
	return q.exec(ctx, `DELETE FROM factors WHERE user_id = $1 AND method = $2 AND confirmed_at = 0`, userID, method)
}

// ConfirmFactor succeeds once for a factor, and returns ErrNotFound from then on.
func (q *Queries) ConfirmFactor(ctx context.Context, f Factor, now time.Time) error {
	return q.trackEnrolled(ctx, f.UserID, func() error {
		return q.affecting(OfAccount, f.UserID).change(ctx, `UPDATE factors SET confirmed_at = $2, used_at = $2, enrolled_by = '' WHERE id = $1 AND confirmed_at = 0`, f.ID, now)
	})
}

// AdvanceFactor returns ErrNotFound unless counter is above the stored one.
func (q *Queries) AdvanceFactor(ctx context.Context, id string, counter int64) error {
	return q.change(ctx, `UPDATE factors SET counter = $2 WHERE id = $1 AND counter < $2`, id, counter)
}

// TouchFactor records a use. It returns ErrNotFound if the factor is gone.
func (q *Queries) TouchFactor(ctx context.Context, id string, now time.Time) error {
	return q.change(ctx, `UPDATE factors SET used_at = $2 WHERE id = $1 AND confirmed_at > 0`, id, now)
}

// DeleteFactor removes one of the user's factors.
func (q *Queries) DeleteFactor(ctx context.Context, userID, id string) error {
	return q.trackEnrolled(ctx, userID, func() error {
		return q.affecting(OfAccount, userID).change(ctx, `DELETE FROM factors WHERE id = $1 AND user_id = $2`, id, userID)
	})
}

// DeleteFactors removes all of the user's factors.
func (q *Queries) DeleteFactors(ctx context.Context, userID string) error {
	return q.trackEnrolled(ctx, userID, func() error {
		return q.affecting(OfAccount, userID).exec(ctx, `DELETE FROM factors WHERE user_id = $1`, userID)
	})
}

// RenameFactor sets the label of one of the user's factors.
func (q *Queries) RenameFactor(ctx context.Context, userID, id, label string) error {
	return q.change(ctx, `UPDATE factors SET label = $3 WHERE id = $1 AND user_id = $2`, id, userID, label)
}

// MoveFactor sets where the codes of one of the user's factors go.
func (q *Queries) MoveFactor(ctx context.Context, userID, id, destination string) error {
	return q.change(ctx, `UPDATE factors SET destination = $3 WHERE id = $1 AND user_id = $2`, id, userID, destination)
}

// Destinations returns every address that the user's factors, confirmed or not, and unused codes are for.
func (q *Queries) Destinations(ctx context.Context, userID string) ([]string, error) {
	return all(ctx, q.read, scalar[string], `SELECT destination FROM factors WHERE user_id = $1 AND destination <> ''
		UNION SELECT scope FROM codes WHERE identity_kind = 'user' AND identity_id = $1 AND scope <> '' AND state <> 'used'`, userID)
}

// SetDefaultFactor makes one of the user's factors the default.
func (q *Queries) SetDefaultFactor(ctx context.Context, userID, id string) error {
	return q.exec(ctx, `UPDATE factors SET is_default = (id = $1) WHERE user_id = $2`, id, userID)
}

// SaveCredential stores what a new passkey answered. It returns ErrDuplicate if
// any account has that credential already.
func (q *Queries) SaveCredential(ctx context.Context, id, handle, credential string, counter int64) error {
	return q.change(ctx, `UPDATE factors SET handle = $2, secret = $3, counter = $4 WHERE id = $1`, id, handle, credential, counter)
}

// UpdateCredential stores a passkey's changed flags.
func (q *Queries) UpdateCredential(ctx context.Context, id, credential string) error {
	return q.exec(ctx, `UPDATE factors SET secret = $2 WHERE id = $1`, id, credential)
}

// FactorByHandle finds a confirmed passkey of any account.
func (q *Queries) FactorByHandle(ctx context.Context, handle string) (Factor, error) {
	return one(ctx, q.read, factorFields, `SELECT `+factorColumns+` FROM factors WHERE handle = $1 AND confirmed_at > 0`, handle)
}

// SpendChallenge succeeds once for a passkey challenge, and returns ErrNotFound from then on.
func (q *Queries) SpendChallenge(ctx context.Context, hash string, keepUntil time.Time) error {
	return q.change(ctx, `INSERT INTO spent_challenges (hash, expires_at) VALUES ($1, $2) ON CONFLICT DO NOTHING`, hash, keepUntil)
}

// GetsFactorCodes reports whether the user, or anyone at the destination, has a factor that is sent codes.
func (q *Queries) GetsFactorCodes(ctx context.Context, userID, destination string) (bool, error) {
	return one(ctx, q.read, scalar[bool], `SELECT EXISTS (SELECT 1 FROM factors WHERE user_id = $1 AND destination <> '' AND confirmed_at > 0)
		OR EXISTS (SELECT 1 FROM factors WHERE destination = $2 AND destination <> '' AND confirmed_at > 0)`, userID, destination)
}
