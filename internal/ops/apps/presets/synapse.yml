name: Synapse
sources:
  - https://github.com/element-hq/synapse/blob/20210d57b4f8a8f7c43108e47e8f8658f6c5f6d8/docs/openid.md
redirect_uris:
  - "{url}/_synapse/client/oidc/callback"
backchannel_logout_uri: "{url}/_synapse/client/oidc/backchannel_logout"
paste_into: homeserver.yaml
text: |
  oidc_providers:
    - idp_id: latchkey
      idp_name: Latchkey
      issuer: "{issuer}"
      client_id: "{client_id}"
      client_secret: "{client_secret}"
      scopes: ["openid", "profile", "email"]
      backchannel_logout_enabled: true
      user_mapping_provider:
        config:
          display_name_template: "{{ user.name }}"
          email_template: "{{ user.email }}"
notes:
  - Set public_baseurl to {url}/, and let your proxy pass /_synapse/client to Synapse.
  - Each person chooses their Matrix user name at the first sign-in.
  - A Matrix session ends with the Latchkey session that it began with. That is at sign-out, after 8 hours without using Latchkey or 24 in all, or after 30 days with "Keep me signed in". People should back up their encryption keys.
  - To keep Matrix sessions longer, set backchannel_logout_enabled to false. They then also go on after you remove the person from Latchkey.
