package apps

import (
	"context"
	"errors"
	"strings"
	"unicode"
	"unicode/utf8"

	"latchkey/db"
	"latchkey/internal/kit/audit"
	"latchkey/internal/kit/fault"
	"latchkey/internal/kit/message"
	"latchkey/internal/kit/password"
	"latchkey/internal/kit/token"
	"latchkey/internal/ops/admins"
)

const maxSecret = 512

// stretch hashes a secret that the operator chose as a password is hashed, since it may be as weak.
func (r *Registry) stretch(ctx context.Context, chosen string) (string, error) {
	switch {
	case chosen == "":
		return "", nil
	case len(chosen) > maxSecret, !utf8.ValidString(chosen), strings.TrimSpace(chosen) != chosen,
		strings.ContainsFunc(chosen, func(r rune) bool { return !unicode.IsPrint(r) }):
		return "", fault.Invalid("client_secret", "client_secret_invalid", message.Number("most", maxSecret))
	case isStoredForm(chosen):
		return "", fault.Invalid("client_secret", "client_secret_is_stored_form")
	}
	return r.Hasher.Hash(ctx, chosen)
}

// isStoredForm recognises what Authelia's configuration holds in place of a secret, which the app would never send.
func isStoredForm(secret string) bool {
	hash, err := password.Import(secret)
	return err == nil && hash != "" || strings.HasPrefix(secret, "$plaintext$")
}

// HasChosenSecret reports whether the app's secret is stretched, and so slow to check.
func HasChosenSecret(app db.App) bool { return strings.HasPrefix(app.SecretHash, "$") }

// nextSecret returns the hash to store, and the secret if it had to make one.
func nextSecret(public bool, chosenHash, oldHash string) (hash, made string) {
	switch {
	case public:
		return "", ""
	case chosenHash != "":
		return chosenHash, ""
	case oldHash != "":
		return oldHash, ""
	}
	made = token.Secret()
	return token.Hash(made), made
}

// SecretMark names an app's present secret, and tells nothing of it.
func SecretMark(app db.App) string { return token.Hash(app.SecretHash)[:12] }

// RotateSecret ends the app's client secret and returns a new one. mark must be that
// of the present secret, so that a reload does not end the one that was just copied.
func (r *Registry) RotateSecret(ctx context.Context, by admins.Actor, app db.App, mark string) (string, error) {
	replaced := fault.Conflict("", "secret_already_replaced")
	switch {
	case app.SecretHash == "":
		return "", fault.Conflict("", "public_client_has_no_secret")
	case mark != SecretMark(app):
		return "", replaced
	}
	secret := token.Secret()
	return secret, r.change(ctx, by, app, func(q *db.Queries) error {
		err := q.ReplaceAppSecret(ctx, app.ID, app.SecretHash, token.Hash(secret))
		if errors.Is(err, db.ErrNotFound) {
			return replaced
		}
		if err != nil {
			return err
		}
		if err := q.DeleteFlowGrants(ctx, app.ID, db.ClientFlow); err != nil {
			return err
		}
		return r.Audit.Record(ctx, q, audit.SecretRotated, "", app.Name)
	})
}
