name: Grafana
sources:
  - https://github.com/grafana/grafana/blob/00f489dbba0f67054565a81a61bb9a1cae575043/docs/sources/setup-grafana/configure-security/configure-authentication/generic-oauth/index.md
redirect_uris:
  - "{url}/login/generic_oauth"
paste_into: grafana.ini
text: |
  [server]
  root_url = {url}/

  [auth.generic_oauth]
  enabled = true
  name = Latchkey
  client_id = {client_id}
  client_secret = {client_secret}
  scopes = openid profile email
  auth_url = {issuer}/oidc/authorize
  token_url = {issuer}/oidc/token
  api_url = {issuer}/oidc/userinfo
  use_pkce = true
  allow_sign_up = true
  login_attribute_path = preferred_username
  skip_org_role_sync = true
notes:
  - New people get Grafana's default role, and you change roles in Grafana. To take roles from Latchkey, remove skip_org_role_sync and set role_attribute_path.
