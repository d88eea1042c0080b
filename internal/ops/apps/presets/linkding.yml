name: linkding
sources:
  - https://github.com/sissbruecker/linkding/blob/0207dd820e2de13fa42a9fd87ee16a4cfff03140/docs/src/content/docs/options.md
redirect_uris:
  - "{url}/oidc/callback/"
paste_into: Environment variables
text: |
  LD_ENABLE_OIDC=True
  OIDC_OP_AUTHORIZATION_ENDPOINT={issuer}/oidc/authorize
  OIDC_OP_TOKEN_ENDPOINT={issuer}/oidc/token
  OIDC_OP_USER_ENDPOINT={issuer}/oidc/userinfo
  OIDC_OP_JWKS_ENDPOINT={issuer}/oidc/keys
  OIDC_RP_CLIENT_ID={client_id}
  OIDC_RP_CLIENT_SECRET={client_secret}
  OIDC_RP_SCOPES="openid email profile"
  OIDC_USE_PKCE=True
notes:
  - linkding finds a person by email address. Give your existing linkding account your address before the first sign-in, or you get a second account.
