package openid

import (
	"context"
	stdcrypto "crypto"
	"crypto/rand"
	"crypto/rsa"
	"crypto/x509"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"strconv"
	"sync"
	"time"

	"github.com/go-jose/go-jose/v4"
	"github.com/zitadel/oidc/v3/pkg/crypto"
	"github.com/zitadel/oidc/v3/pkg/oidc"

	"latchkey/db"
	"latchkey/internal/kit/keys"
)

// ErrForeignToken means that an ID token was not signed by this portal.
var ErrForeignToken = errors.New("not an ID token of this portal")

// Keys is the RSA keys that sign ID tokens and logout tokens. The first is made when it is first needed.
type Keys struct {
	Store *db.Store
	Ring  *keys.Ring
	Now   func() time.Time

	// making keeps parallel first requests from each making a key.
	making sync.Mutex
	// opened maps a db.DataKey to its jose.JSONWebKey.
	opened sync.Map
}

// all returns the private keys, newest first.
func (k *Keys) all(ctx context.Context) ([]jose.JSONWebKey, error) {
	stored, err := k.Store.SigningKeys(ctx)
	if err == nil && len(stored) == 0 {
		stored, err = k.first(ctx)
	}
	if err != nil {
		return nil, err
	}
	list := make([]jose.JSONWebKey, len(stored))
	for i, row := range stored {
		if list[i], err = k.open(ctx, row); err != nil {
			return nil, fmt.Errorf("open signing key %d: %w", row.Version, err)
		}
	}
	return list, nil
}

func (k *Keys) first(ctx context.Context) ([]db.DataKey, error) {
	k.making.Lock()
	defer k.making.Unlock()
	if stored, err := k.Store.SigningKeys(ctx); err != nil || len(stored) > 0 {
		return stored, err
	}
	if err := k.add(ctx, 1); err != nil {
		return nil, err
	}
	return k.Store.SigningKeys(ctx)
}

// Rotate adds a key, which signs from now on. The older ones are published until they are swept.
func (k *Keys) Rotate(ctx context.Context) error {
	stored, err := k.Store.SigningKeys(ctx)
	if err != nil || len(stored) == 0 {
		return err
	}
	return k.add(ctx, stored[0].Version+1)
}

func (k *Keys) add(ctx context.Context, version int) error {
	key, err := rsa.GenerateKey(rand.Reader, 2048)
	if err != nil {
		return err
	}
	sealed := k.Ring.Seal(keys.Signing, strconv.Itoa(version), x509.MarshalPKCS1PrivateKey(key))
	return k.Store.AddSigningKey(ctx, db.DataKey{Version: version, Wrapped: sealed}, k.Now())
}

func (k *Keys) open(ctx context.Context, row db.DataKey) (jose.JSONWebKey, error) {
	if known, ok := k.opened.Load(row); ok {
		return known.(jose.JSONWebKey), nil
	}
	// A key that is new here may come with a data key that is new too.
	if err := k.Ring.Refresh(ctx); err != nil {
		return jose.JSONWebKey{}, err
	}
	der, err := k.Ring.Open(keys.Signing, strconv.Itoa(row.Version), row.Wrapped)
	if err != nil {
		return jose.JSONWebKey{}, err
	}
	key := jose.JSONWebKey{Algorithm: string(jose.RS256), Use: oidc.KeyUseSignature}
	if key.Key, err = x509.ParsePKCS1PrivateKey(der); err != nil {
		return key, err
	}
	thumbprint, err := key.Thumbprint(stdcrypto.SHA256)
	if err != nil {
		return key, err
	}
	key.KeyID = base64.RawURLEncoding.EncodeToString(thumbprint)
	k.opened.Store(row, key)
	return key, nil
}

// Public returns the keys that verify ID tokens.
func (k *Keys) Public(ctx context.Context) (jose.JSONWebKeySet, error) {
	list, err := k.all(ctx)
	for i := range list {
		list[i] = list[i].Public()
	}
	return jose.JSONWebKeySet{Keys: list}, err
}

// The typ header keeps one kind of token from passing for the other.
const (
	idTokenType     jose.ContentType = "JWT"
	logoutTokenType jose.ContentType = "logout+jwt"
)

func sign[Claims *oidc.IDTokenClaims | *oidc.LogoutTokenClaims](ctx context.Context, k *Keys, typ jose.ContentType, claims Claims) (string, error) {
	list, err := k.all(ctx)
	if err != nil {
		return "", err
	}
	signer, err := jose.NewSigner(jose.SigningKey{Algorithm: jose.RS256, Key: list[0]}, new(jose.SignerOptions).WithType(typ))
	if err != nil {
		return "", err
	}
	return crypto.Sign(claims, signer)
}

// Hint returns the claims of an ID token that this portal signed, however old.
func (k *Keys) Hint(ctx context.Context, idToken string) (oidc.IDTokenClaims, error) {
	var claims oidc.IDTokenClaims
	public, err := k.Public(ctx)
	if err != nil {
		return claims, err
	}
	signed, err := jose.ParseSignedCompact(idToken, []jose.SignatureAlgorithm{jose.RS256})
	if err != nil {
		return claims, ErrForeignToken
	}
	payload, err := signed.Verify(public)
	if err != nil || signed.Signatures[0].Protected.ExtraHeaders[jose.HeaderType] != string(idTokenType) {
		return claims, ErrForeignToken
	}
	return claims, json.Unmarshal(payload, &claims)
}
