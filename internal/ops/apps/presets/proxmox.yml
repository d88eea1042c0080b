name: Proxmox VE
sources:
  - https://github.com/proxmox/pve-access-control/blob/271bbc10e92c4b1cd7527fad699989d5c4a24487/src/PVE/Auth/OpenId.pm
  - https://github.com/proxmox/pve-access-control/blob/1705772fa2fb59d2f266e8c6fbf6934b3b8041ce/src/PVE/API2/OpenId.pm
redirect_uris:
  - "{url}"
  - "{url}/"
paste_into: A shell on the server
text: |
  pveum realm add latchkey --type=openid \
    --issuer-url='{issuer}' \
    --client-id='{client_id}' \
    --client-key='{client_secret}' \
    --username-claim=email \
    --autocreate=1
notes:
  - Choose the realm latchkey on the sign-in page. A new person has no permissions until you give them some in Proxmox.
  - Proxmox knows a person only by email address, as in ada@example.com@latchkey. Remove that user before you give the address to someone else.
  - The redirect URI is the address in the browser, with its port. In a cluster, add one for each node that people open.
