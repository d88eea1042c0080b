package refusals

import "latchkey/internal/kit/message"

// The causes. Each is stored, and its text gives the remedy too. The comment names its detail.
const (
	// UnknownSite has the host.
	UnknownSite message.ID = "cause.unknown_site"
	// UnknownPath has the host. A path may be a secret link.
	UnknownPath message.ID = "cause.unknown_path"
	// AmbiguousPath has the host.
	AmbiguousPath message.ID = "cause.ambiguous_path"
	// NoOriginal has none.
	NoOriginal message.ID = "cause.no_original"
	// UntrustedProxy has the proxy's address.
	UntrustedProxy message.ID = "cause.untrusted_proxy"
	// WrongSite has the site that the proxy's configuration names, and the request's host.
	WrongSite message.ID = "cause.wrong_site"
	// HeaderAlias has the header's name.
	HeaderAlias message.ID = "cause.header_alias"
	// NoCookies has the host.
	NoCookies message.ID = "cause.no_cookies"
	// NoPreflight has the origin that asked.
	NoPreflight message.ID = "cause.no_preflight"
	// NoTokens has none.
	NoTokens message.ID = "cause.no_tokens"
	// BadToken has the client's address.
	BadToken message.ID = "cause.bad_token"
	// NeedsFactor has the person's login.
	NeedsFactor message.ID = "cause.needs_factor"
	// NotInGroup has the person's login.
	NotInGroup message.ID = "cause.not_in_group"
	// TooManyGroups has the person's login.
	TooManyGroups message.ID = "cause.too_many_groups"

	// UnknownClient has the start of the client id, as the rest may be a misplaced secret.
	UnknownClient message.ID = "cause.unknown_client"
	// RedirectURI has the URI that was sent.
	RedirectURI message.ID = "cause.redirect_uri"
	// LogoutURI has the URI that was sent.
	LogoutURI message.ID = "cause.logout_uri"
	// BadRequest has the error that the app was given.
	BadRequest message.ID = "cause.bad_request"
	// WrongSecret has the client's address.
	WrongSecret message.ID = "cause.wrong_secret"
	// SecretLimited has the client's address.
	SecretLimited message.ID = "cause.secret_limited"
	// NoSecret has the client's address.
	NoSecret message.ID = "cause.no_secret"
	// NeedlessSecret has the client's address.
	NeedlessSecret message.ID = "cause.needless_secret"
	// GrantOff has the grant type.
	GrantOff message.ID = "cause.grant_off"
	// BadCode has none.
	BadCode message.ID = "cause.bad_code"
	// OtherRedirectURI has the URI that was sent with the code.
	OtherRedirectURI message.ID = "cause.other_redirect_uri"
	// WrongVerifier has none.
	WrongVerifier message.ID = "cause.wrong_verifier"
	// BadRefreshToken has none.
	BadRefreshToken message.ID = "cause.bad_refresh_token"
	// Replayed has the person's login.
	Replayed message.ID = "cause.replayed"
	// NoOffline has none.
	NoOffline message.ID = "cause.no_offline"
)
