name: GitLab
sources:
  - https://github.com/gitlabhq/gitlabhq/blob/017a6c129d6a9e4ad9fec792cd84f88641d7dbfe/doc/administration/auth/oidc.md
  - https://github.com/gitlabhq/gitlabhq/blob/04d4cf89dbe213ad994badad4c8a9a3f2ccb754f/doc/integration/omniauth.md
redirect_uris:
  - "{url}/users/auth/openid_connect/callback"
paste_into: /etc/gitlab/gitlab.rb
text: |
  gitlab_rails['omniauth_allow_single_sign_on'] = ['openid_connect']
  gitlab_rails['omniauth_block_auto_created_users'] = false
  gitlab_rails['omniauth_providers'] = [
    {
      name: "openid_connect",
      label: "Latchkey",
      args: {
        name: "openid_connect",
        scope: ["openid", "profile", "email"],
        response_type: "code",
        issuer: "{issuer}",
        discovery: true,
        client_auth_method: "basic",
        pkce: true,
        client_options: {
          identifier: "{client_id}",
          secret: "{client_secret}",
          redirect_uri: "{url}/users/auth/openid_connect/callback"
        }
      }
    }
  ]
notes:
  - Run gitlab-ctl reconfigure after you save the file.
  - Everyone whom Latchkey lets in gets a GitLab account. To approve each one first, set omniauth_block_auto_created_users to true.
  - To link an existing account, sign in with its password and connect Latchkey under Edit profile > Account.
