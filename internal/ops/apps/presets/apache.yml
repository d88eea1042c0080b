name: Apache
sources:
  - https://github.com/OpenIDC/mod_auth_openidc/blob/master/auth_openidc.conf
  - https://github.com/OpenIDC/mod_auth_openidc/blob/0221577c0a530c9f27ec52c406498e9cf350d2b9/src/handle/logout.c
run: 2.4.12 of mod_auth_openidc
redirect_uris:
  - "{url}/redirect_uri"
backchannel_logout_uri: "{url}/redirect_uri?logout=backchannel"
paste_into: The site's VirtualHost section
text: |
  OIDCProviderMetadataURL {issuer}/.well-known/openid-configuration
  OIDCClientID "{client_id}"
  OIDCClientSecret "{client_secret}"
  OIDCRedirectURI {url}/redirect_uri
  OIDCCryptoPassphrase "{random}"
  OIDCScope "openid profile email groups"
  OIDCPKCEMethod S256
  OIDCRemoteUserClaim preferred_username
  OIDCSessionType server-cache
  OIDCSessionInactivityTimeout 3600

  <Location />
    AuthType openid-connect
    Require valid-user
  </Location>
notes:
  - Turn the module on first. On Debian, install libapache2-mod-auth-openidc and run a2enmod auth_openidc.
  - The module itself answers at {url}/redirect_uri. Do not put a page there.
  - If another proxy is in front of Apache, name the headers that it sends in OIDCXForwardedHeaders, for example X-Forwarded-Proto.
