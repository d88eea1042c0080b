name: Nextcloud
sources:
  - https://github.com/nextcloud/user_oidc/blob/0032b86e236efe66f713c08020d3169b2bc4863a/lib/Command/UpsertProvider.php
  - https://github.com/nextcloud/user_oidc/blob/main/appinfo/routes.php
redirect_uris:
  - "{url}/apps/user_oidc/code"
  - "{url}/index.php/apps/user_oidc/code"
backchannel_logout_uri: "{url}/index.php/apps/user_oidc/backchannel-logout/latchkey"
paste_into: A shell on the server
text: |
  php occ app:install user_oidc
  php occ user_oidc:provider latchkey \
    --clientid='{client_id}' \
    --clientsecret='{client_secret}' \
    --discoveryuri='{issuer}/.well-known/openid-configuration' \
    --scope='openid email profile'
notes:
  - Run the commands in Nextcloud's folder, as the user of the web server.
  - Each person gets a new Nextcloud account. Existing accounts are not linked.
  - If Latchkey has a private IP address, set allow_local_remote_servers to true in config.php. This also lets other parts of Nextcloud reach your private network.
