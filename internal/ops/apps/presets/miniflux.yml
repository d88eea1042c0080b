name: Miniflux
sources:
  - https://github.com/miniflux/website/blob/07cba8da7353352cad8b4292a993ef62f49b4036/content/docs/howto.md
  - https://github.com/miniflux/v2/blob/01e21bb89ff9e3d2e27a6e5d4ba6f6b625fe7380/internal/oauth2/oidc.go
redirect_uris:
  - "{url}/oauth2/oidc/callback"
paste_into: Environment variables
text: |
  OAUTH2_PROVIDER=oidc
  OAUTH2_CLIENT_ID={client_id}
  OAUTH2_CLIENT_SECRET={client_secret}
  OAUTH2_REDIRECT_URL={url}/oauth2/oidc/callback
  OAUTH2_OIDC_DISCOVERY_ENDPOINT={issuer}
  OAUTH2_USER_CREATION=1
notes:
  - To keep an existing account, first sign in with its password and link it under Settings > Authentication.
