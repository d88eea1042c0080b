name: Calibre-Web
sources:
  - https://github.com/janeczku/calibre-web/blob/0093be204d901c6db5f0e0425400b0cf22353ade/cps/templates/config_edit.html
  - https://github.com/janeczku/calibre-web/blob/04221114c391174ba586194cce65226bf16c196e/cps/usermanagement.py
tokens: true
paste_into: Admin > Edit Basic Configuration > Feature Configuration
fields:
  - {label: Allow Reverse Proxy Authentication, value: "On"}
  - {label: Reverse Proxy Header Name, value: Remote-User}
notes:
  - Calibre-Web believes this header from anyone, so only your proxy may reach its port.
  - Make each person's Calibre-Web account first. Its name must be their Latchkey username, or their email address if they have no username.
  - In an e-book reader app, use a personal token as the password.
