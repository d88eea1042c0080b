name: Gitea
sources:
  - https://github.com/go-gitea/gitea/blob/06a3f9aca360ec470a4b36806e692ba3edf362e4/cmd/admin_auth_oauth.go
  - https://github.com/go-gitea/gitea/blob/058a42cde9d19d42e6c2f6c33b997b8737f7478d/services/auth/source/oauth2/providers.go
  - https://github.com/go-gitea/gitea/blob/1763e180e1ecfae55d7e38d463dd57b04888b323/modules/setting/oauth2.go
  - https://github.com/go-gitea/gitea/blob/033d34b1e802e5c295d45e82465220ab5f14ba02/services/auth/source/oauth2/source_sync.go
run: 1.25.5
redirect_uris:
  - "{url}/user/oauth2/latchkey/callback"
paste_into: A shell on the server
text: |
  gitea admin auth add-oauth \
    --name=latchkey \
    --provider=openidConnect \
    --key='{client_id}' \
    --secret='{client_secret}' \
    --auto-discover-url='{issuer}/.well-known/openid-configuration' \
    --scopes=openid --scopes=email --scopes=profile
notes:
  - Run the command as the user that runs Gitea, then restart Gitea. Its ROOT_URL must be {url}/.
  - At the first sign-in, each person makes a Gitea account or links an existing one. To make accounts automatically, set ENABLE_AUTO_REGISTRATION = true and USERNAME = email under [oauth2_client] in app.ini.
  - If Gitea has no account yet, the first person to sign in becomes its administrator.
  - Leave user synchronization off for this source. With it on, Gitea disables a person's account when their refresh token ends, for example after they sign out of Latchkey.
