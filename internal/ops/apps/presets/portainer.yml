name: Portainer
sources:
  - https://github.com/portainer/portainer-docs/blob/05d8c64a5f9e9ac75391dc0324540dc4ac42e1d5/admin/settings/authentication/oauth.md
  - https://github.com/portainer/portainer/blob/1100a2bd283a684f9a8cc39e222b2ac192a9270e/api/oauth/oauth.go
redirect_uris:
  - "{url}/"
paste_into: Settings > Authentication > OAuth
fields:
  - {label: Use SSO, value: "On"}
  - {label: Automatic user provisioning, value: "On"}
  - {label: Client ID, value: "{client_id}"}
  - {label: Client secret, value: "{client_secret}"}
  - {label: Authorization URL, value: "{issuer}/oidc/authorize"}
  - {label: Access token URL, value: "{issuer}/oidc/token"}
  - {label: Resource URL, value: "{issuer}/oidc/userinfo"}
  - {label: Redirect URL, value: "{url}/"}
  - {label: User identifier, value: email}
  - {label: Scopes, value: openid email profile}
notes:
  - After a person's first sign-in, give them access to an environment in Portainer.
  - Portainer knows a person only by email address. Remove that user before you give the address to someone else.
