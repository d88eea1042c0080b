name: Radarr
sources:
  - https://github.com/Servarr/Wiki/blob/master/radarr/faq.md
  - https://github.com/Radarr/Radarr/blob/4154414adf2137eb8b6b1d23817da3278014ecbb/src/NzbDrone.Core/Authentication/AuthenticationType.cs
  - https://github.com/Radarr/Radarr/blob/0004502d0134c45066104de8d10dfaf154d07a20/src/Radarr.Http/Authentication/AuthenticationBuilderExtensions.cs
tokens: true
paste_into: config.xml
text: |
  <AuthenticationMethod>External</AuthenticationMethod>
notes:
  - Stop Radarr, replace the AuthenticationMethod line that is already in the file, then start it again.
  - This turns off Radarr's own sign-in, so only your proxy may reach its port. Everyone whom Latchkey lets in has full control.
  - A script or app that comes through the proxy needs a personal token in the Latchkey-Token header, as well as Radarr's API key.
