name: BookStack
sources:
  - https://github.com/BookStackApp/website/blob/0220c44020f1fb56c0567ef438a3ce78f7b64775/content/docs/admin/oidc-auth.md
  - https://github.com/BookStackApp/BookStack/blob/094bc650f13e9ac372bd9cd4caa461e5d43884c1/app/Config/oidc.php
redirect_uris:
  - "{url}/oidc/callback"
paste_into: .env
text: |
  AUTH_METHOD=oidc
  OIDC_NAME=Latchkey
  OIDC_CLIENT_ID={client_id}
  OIDC_CLIENT_SECRET={client_secret}
  OIDC_ISSUER={issuer}
  OIDC_ISSUER_DISCOVER=true
  OIDC_END_SESSION_ENDPOINT=true
notes:
  - This turns off BookStack's password sign-in. Sign in as an administrator before you change the file, and keep that browser open.
  - BookStack does not link accounts by email address. For each existing user, and yourself first, set External Authentication ID to the person's id in Latchkey (the sub claim).
  - BookStack accepts only an issuer that starts with https.
