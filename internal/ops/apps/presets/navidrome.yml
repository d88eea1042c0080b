name: Navidrome
sources:
  - https://github.com/navidrome/website/blob/00afcef5cc2c5844077d5cc8042f9d21c783403a/content/en/docs/usage/integration/authentication.md
public_paths: [/rest, /share]
paste_into: Environment variables
text: |
  ND_EXTAUTH_TRUSTEDSOURCES=127.0.0.1/32
  ND_EXTAUTH_USERHEADER=Remote-User
notes:
  - Replace 127.0.0.1/32 with the address of your proxy and nothing wider. Navidrome believes any Remote-User header from there, so the proxy must remove a visitor's own, also on /rest and /share.
  - Latchkey does not guard /share (shared links) or /rest (music apps). Music apps use a password that is set in Navidrome, and it still works after you remove the person from Latchkey.
  - On a new installation, sign in yourself first. The first person becomes the administrator.
