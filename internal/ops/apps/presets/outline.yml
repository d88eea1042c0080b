name: Outline
sources:
  - https://github.com/outline/outline/blob/00e094c34929f2e0d6f5a9499ebc9192c66d75ef/plugins/oidc/server/env.ts
  - https://github.com/outline/outline/blob/00e0347ab1c415accd9d7741a54b0d13f45eef77/plugins/oidc/server/auth/oidcRouter.ts
  - https://github.com/outline/outline/blob/24bd68186ad7d13cb608e5898b679d7c33320e99/server/queues/tasks/ValidateSSOAccessTask.ts
redirect_uris:
  - "{url}/auth/oidc.callback"
# Outline checks its tokens in the background. When they fail, it ends all of the person's sessions.
offline: true
paste_into: Environment variables
text: |
  URL={url}
  OIDC_CLIENT_ID={client_id}
  OIDC_CLIENT_SECRET={client_secret}
  OIDC_AUTH_URI={issuer}/oidc/authorize
  OIDC_TOKEN_URI={issuer}/oidc/token
  OIDC_USERINFO_URI={issuer}/oidc/userinfo
  OIDC_DISPLAY_NAME=Latchkey
  OIDC_SCOPES="openid profile email offline_access"
notes:
  - On a new installation, sign in yourself first. The first sign-in makes the workspace.
