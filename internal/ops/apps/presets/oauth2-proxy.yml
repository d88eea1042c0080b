name: OAuth2 Proxy
sources:
  - https://github.com/oauth2-proxy/oauth2-proxy/blob/18de7095ba0c871a666ea52628d6e7462ff84c55/docs/docs/configuration/providers/openid_connect.md
  - https://github.com/oauth2-proxy/oauth2-proxy/blob/01e00313f26fde3e95ceb00a2a29715f3c9ef3d0/pkg/validation/cookie.go
run: 7.15.1
redirect_uris:
  - "{url}/oauth2/callback"
paste_into: oauth2-proxy.cfg
text: |
  provider = "oidc"
  provider_display_name = "Latchkey"
  oidc_issuer_url = "{issuer}"
  client_id = "{client_id}"
  client_secret = "{client_secret}"
  redirect_url = "{url}/oauth2/callback"
  code_challenge_method = "S256"
  cookie_secret = "{random}"
  cookie_refresh = "1m"
  email_domains = ["*"]
notes:
  - Add upstreams with the address of the site to protect. Everyone whom Latchkey lets in can open it.
  - A person who loses access in Latchkey keeps it here for up to an hour, or a week without cookie_refresh. To make that 5 minutes, add cookie_expire = "5m". People who are idle for that long must then click Sign in again.
  - If redirect_url is not https, add cookie_secure = false.
