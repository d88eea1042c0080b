name: Immich
sources:
  - https://github.com/immich-app/immich/blob/055036cb7904995e7fe7d8c89906bd651282b1f9/docs/docs/administration/oauth.md
redirect_uris:
  - "{url}/auth/login"
  - "{url}/user-settings"
  - "app.immich:///oauth-callback"
paste_into: Administration > Settings > OAuth
fields:
  - {label: Enabled, value: "On"}
  - {label: Issuer URL, value: "{issuer}"}
  - {label: Client ID, value: "{client_id}"}
  - {label: Client Secret, value: "{client_secret}"}
  - {label: Scope, value: openid email profile}
  - {label: Button Text, value: Latchkey}
  - {label: Auto Register, value: "On"}
notes:
  - A person who already has an Immich account can link it to Latchkey in their user settings.
