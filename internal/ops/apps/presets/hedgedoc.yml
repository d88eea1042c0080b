name: HedgeDoc
sources:
  - https://github.com/hedgedoc/hedgedoc/blob/0769b1dbe56ecbc53f37d487fd5d1e71502b6191/lib/web/auth/oauth2/index.js
  - https://github.com/hedgedoc/hedgedoc/blob/0dfe793b1cf8434af22f2461d5db76abab14c8d6/docs/content/guides/auth/keycloak.md
redirect_uris:
  - "{url}/auth/oauth2/callback"
paste_into: Environment variables
text: |
  CMD_OAUTH2_PROVIDERNAME=Latchkey
  CMD_OAUTH2_CLIENT_ID={client_id}
  CMD_OAUTH2_CLIENT_SECRET={client_secret}
  CMD_OAUTH2_AUTHORIZATION_URL={issuer}/oidc/authorize
  CMD_OAUTH2_TOKEN_URL={issuer}/oidc/token
  CMD_OAUTH2_USER_PROFILE_URL={issuer}/oidc/userinfo
  CMD_OAUTH2_SCOPE="openid email profile"
  CMD_OAUTH2_PKCE=true
  CMD_OAUTH2_USER_PROFILE_ID_ATTR=sub
  CMD_OAUTH2_USER_PROFILE_USERNAME_ATTR=preferred_username
  CMD_OAUTH2_USER_PROFILE_DISPLAY_NAME_ATTR=name
  CMD_OAUTH2_USER_PROFILE_EMAIL_ATTR=email
notes:
  - These settings are for HedgeDoc 1.
  - HedgeDoc builds its redirect URI from CMD_DOMAIN, CMD_PROTOCOL_USESSL and CMD_URL_ADDPORT. Together they must give {url}.
