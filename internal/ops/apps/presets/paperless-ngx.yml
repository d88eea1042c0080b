name: Paperless-ngx
sources:
  - https://github.com/paperless-ngx/paperless-ngx/blob/00603781dd86af6225b8e553f30053b0945a87dd/docs/advanced_usage.md
  - https://github.com/pennersr/django-allauth/blob/16a1d50cf816514faf338ac242fefdb51aca338d/docs/socialaccount/providers/openid_connect.rst
redirect_uris:
  - "{url}/accounts/oidc/latchkey/login/callback/"
paste_into: Environment variables
text: |
  PAPERLESS_APPS=allauth.socialaccount.providers.openid_connect
  PAPERLESS_SOCIALACCOUNT_PROVIDERS='{"openid_connect": {"OAUTH_PKCE_ENABLED": true, "APPS": [{"provider_id": "latchkey", "name": "Latchkey", "client_id": "{client_id}", "secret": "{client_secret}", "settings": {"server_url": "{issuer}/.well-known/openid-configuration"}}]}}'
notes:
  - To link an existing account, sign in with its password and connect Latchkey under My Profile.
  - After a new person's first sign-in, give them permissions in Paperless-ngx.
