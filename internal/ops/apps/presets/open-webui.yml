name: Open WebUI
sources:
  - https://github.com/open-webui/docs/blob/0539465741150daa20cce42065bd096cc5d44771/docs/features/authentication-access/auth/sso/index.mdx
redirect_uris:
  - "{url}/oauth/oidc/callback"
backchannel_logout_uri: "{url}/oauth/backchannel-logout"
paste_into: Environment variables
text: |
  WEBUI_URL={url}
  ENABLE_OAUTH_SIGNUP=true
  OAUTH_PROVIDER_NAME=Latchkey
  OAUTH_CLIENT_ID={client_id}
  OAUTH_CLIENT_SECRET={client_secret}
  OAUTH_CODE_CHALLENGE_METHOD=S256
  OPENID_PROVIDER_URL={issuer}/.well-known/openid-configuration
  OPENID_REDIRECT_URI={url}/oauth/oidc/callback
  ENABLE_OAUTH_BACKCHANNEL_LOGOUT=true
notes:
  - If a change to these variables has no effect, set ENABLE_OAUTH_PERSISTENT_CONFIG=false. Open WebUI may be using values that it saved earlier.
  - Signing out of Latchkey ends an Open WebUI session only if Open WebUI uses Redis.
