name: Argo CD
sources:
  - https://github.com/argoproj/argo-cd/blob/0050afb74e924196eb14aa85cd0a4d0bd2897093/docs/operator-manual/user-management/index.md
redirect_uris:
  - "{url}/auth/callback"
paste_into: A shell with kubectl
text: |
  kubectl -n argocd patch secret argocd-secret --type merge -p '
  stringData:
    oidc.latchkey.clientSecret: "{client_secret}"
  '
  kubectl -n argocd patch configmap argocd-cm --type merge -p '
  data:
    url: "{url}"
    oidc.config: |
      name: Latchkey
      issuer: "{issuer}"
      clientID: "{client_id}"
      clientSecret: $oidc.latchkey.clientSecret
      requestedScopes: ["openid", "profile", "email", "groups"]
      enablePKCEAuthentication: true
  '
notes:
  - Give your Latchkey groups a role in Argo CD's RBAC settings. Signing in does not give a person one.
  - If Latchkey refuses a redirect URI that ends in /pkce/verify, your Argo CD is an older one. Remove the line enablePKCEAuthentication.
  - These settings are for the web interface. For the argocd command, add a second, public app in Latchkey and put its id in cliClientID.
