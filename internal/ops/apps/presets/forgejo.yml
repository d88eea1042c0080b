name: Forgejo
sources:
  # A mirror of Forgejo's source code, whose home is on Codeberg.
  - https://github.com/offsoc/forgejo/blob/2457f5ff2293f69e6de5cc7d608dd210f6b8e27a/cmd/admin_auth_oauth.go
  - https://github.com/offsoc/forgejo/blob/08e39d920e0457b48201a27553178931464efa2f/services/auth/source/oauth2/providers.go
redirect_uris:
  - "{url}/user/oauth2/latchkey/callback"
paste_into: A shell on the server
text: |
  forgejo admin auth add-oauth \
    --name=latchkey \
    --provider=openidConnect \
    --key='{client_id}' \
    --secret='{client_secret}' \
    --auto-discover-url='{issuer}/.well-known/openid-configuration' \
    --scopes=openid --scopes=email --scopes=profile
notes:
  - Run the command as the user that runs Forgejo, then restart Forgejo. Its ROOT_URL must be {url}/.
  - At the first sign-in, each person makes a Forgejo account or links an existing one.
