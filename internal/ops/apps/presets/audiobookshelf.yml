name: Audiobookshelf
sources:
  - https://github.com/audiobookshelf/audiobookshelf-web/blob/137852a0856e65508abe449afd7f69105b58a91d/content/guides/11.oidc_authentication.md
  - https://github.com/advplyr/audiobookshelf/blob/073eff74efc6379614d19a5fb6a4f6585beab8b9/server/auth/OidcAuthStrategy.js
  - https://github.com/advplyr/audiobookshelf/blob/1d5b000c4519ad25a9d34387e8674ac25ac5de9b/server/migrations/v2.17.4-use-subfolder-for-oidc-redirect-uris.js
redirect_uris:
  - "{url}/auth/openid/callback"
  - "{url}/auth/openid/mobile-redirect"
  # The same two, for a server that puts its default subfolder in redirect URIs.
  - "{url}/audiobookshelf/auth/openid/callback"
  - "{url}/audiobookshelf/auth/openid/mobile-redirect"
paste_into: Settings > Authentication
fields:
  - {label: OpenID Connect Authentication, value: "On"}
  - {label: Issuer URL, value: "{issuer}"}
  - {label: Authorize URL, value: "{issuer}/oidc/authorize"}
  - {label: Token URL, value: "{issuer}/oidc/token"}
  - {label: Userinfo URL, value: "{issuer}/oidc/userinfo"}
  - {label: JWKS URL, value: "{issuer}/oidc/keys"}
  - {label: Logout URL, value: "{issuer}/oidc/logout"}
  - {label: Client ID, value: "{client_id}"}
  - {label: Client Secret, value: "{client_secret}"}
  - {label: Button Text, value: Latchkey}
  - {label: Auto Register, value: "On"}
notes:
  - Your proxy must pass on the Host header and set X-Forwarded-Proto. Audiobookshelf builds its redirect URI from them.
  - Leave the group claim empty. If you set it, a person needs a group named admin, user or guest to sign in.
