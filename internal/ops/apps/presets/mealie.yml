name: Mealie
sources:
  - https://github.com/mealie-recipes/mealie/blob/0dc22497511fc3fbe8d0abb850fe9bd89b3cb021/docs/docs/documentation/getting-started/authentication/oidc-v2.md
  - https://github.com/mealie-recipes/mealie/blob/00e8ed13a4ec9eb5f0e4d6490e0626f729603f28/docs/docs/documentation/getting-started/installation/backend-config.md
redirect_uris:
  - "{url}/login"
paste_into: Environment variables
text: |
  BASE_URL={url}
  OIDC_AUTH_ENABLED=true
  OIDC_PROVIDER_NAME=Latchkey
  OIDC_CONFIGURATION_URL={issuer}/.well-known/openid-configuration
  OIDC_CLIENT_ID={client_id}
  OIDC_CLIENT_SECRET={client_secret}
notes:
  - These settings are for Mealie 2 and later.
  - Mealie finds a person by email address, and signs them in to any existing account that has it.
