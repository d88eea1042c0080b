name: FreshRSS
sources:
  - https://github.com/FreshRSS/FreshRSS/blob/01e5b5c1a1f163e1b17310af672313be10dcf2f2/docs/en/admins/16_OpenID-Connect.md
redirect_uris:
  - "{url}/i/oidc/"
paste_into: Environment variables
text: |
  OIDC_ENABLED=1
  OIDC_PROVIDER_METADATA_URL={issuer}/.well-known/openid-configuration
  OIDC_CLIENT_ID={client_id}
  OIDC_CLIENT_SECRET={client_secret}
  OIDC_CLIENT_CRYPTO_KEY={random}
  OIDC_SCOPES="openid profile"
  OIDC_REMOTE_USER_CLAIM=preferred_username
  OIDC_X_FORWARDED_HEADERS="X-Forwarded-Host X-Forwarded-Proto"
notes:
  - This works in the Debian image of FreshRSS, not the Alpine one. The last line must name the headers that your proxy sends; remove it if you have no proxy.
  - Choose the HTTP method under Administration > Authentication. Before you do, make sure that a FreshRSS administrator has your Latchkey username, or your email address if you have no username.
  - A FreshRSS user name has at most 39 characters and no plus sign. If a person's email address does not fit, give them a username in Latchkey.
