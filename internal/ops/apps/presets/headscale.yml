name: Headscale
sources:
  - https://github.com/juanfont/headscale/blob/main/docs/ref/oidc.md
  - https://github.com/juanfont/headscale/blob/042a04929c116a4b2e1d0263e025057dba15e800/config-example.yaml
redirect_uris:
  - "{url}/oidc/callback"
paste_into: config.yaml
text: |
  oidc:
    issuer: "{issuer}"
    client_id: "{client_id}"
    client_secret: "{client_secret}"
    scope: ["openid", "profile", "email"]
    pkce:
      enabled: true
      method: S256
notes:
  - Headscale does not start while it cannot reach Latchkey. Make sure that it can do so without the Headscale network.
  - A device stays in the network until it expires in Headscale. When you remove a person from Latchkey, also remove their devices.
