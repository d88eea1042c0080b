name: Vikunja
sources:
  - https://github.com/go-vikunja/website/blob/06fb6a051a59b925b17887790c3a9e5d7b3d2f45/src/content/docs/setup/openid.mdoc
  - https://github.com/go-vikunja/vikunja/blob/05349ddb5c9d62a59ab1b997984d0b97f24df247/pkg/modules/auth/openid/providers.go
  - https://github.com/go-vikunja/vikunja/blob/11b02817472e01f26c2052e73f4e1048902f5b43/frontend/src/helpers/redirectToProvider.ts
redirect_uris:
  - "{url}/auth/openid/latchkey"
paste_into: config.yml
text: |
  auth:
    openid:
      enabled: true
      providers:
        latchkey:
          name: Latchkey
          authurl: "{issuer}"
          clientid: "{client_id}"
          clientsecret: "{client_secret}"
          scope: openid profile email
notes:
  - 'Vikunja 0.24 and older need a list under providers. There, remove the line "latchkey:" and start the entry with "- name: Latchkey".'
