name: Vaultwarden
sources:
  - https://github.com/dani-garcia/vaultwarden/blob/055cbcc72afdc9491ac4a7a835abbbefd87b0c74/SSO.md
  - https://github.com/dani-garcia/vaultwarden/blob/0481c9525a4b9289f8e08e63d8c2cdb339f35236/src/sso.rs
  - https://github.com/dani-garcia/vaultwarden/blob/02c1e123e9ab4759966e9b64eef18d4fc86c4b88/src/sso_client.rs
redirect_uris:
  - "{url}/identity/connect/oidc-signin"
offline: true
paste_into: Environment variables
text: |
  DOMAIN={url}
  SSO_ENABLED=true
  SSO_AUTHORITY={issuer}
  SSO_CLIENT_ID={client_id}
  SSO_CLIENT_SECRET={client_secret}
  SSO_SCOPES="email profile offline_access"
  SSO_PKCE=true
notes:
  - Each person still needs a master password to open their vault.
  - At the first sign-in, Vaultwarden links an existing account that has the same email address. It refuses a new person whose address is not verified.
  - Signing in with only the email address and master password still works. Set SSO_ONLY=true to stop that, after you have tested Latchkey.
