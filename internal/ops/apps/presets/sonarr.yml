name: Sonarr
sources:
  - https://github.com/Servarr/Wiki/blob/0a328b944f7843ace7cfcf83c7471e241a0f9542/sonarr/faq-v4.md
  - https://github.com/Sonarr/Sonarr/blob/05ee4e644907b7f1e84589465ac9ab1848f5a766/src/Sonarr.Http/Authentication/AuthenticationBuilderExtensions.cs
tokens: true
paste_into: config.xml
text: |
  <AuthenticationMethod>External</AuthenticationMethod>
notes:
  - Stop Sonarr, replace the AuthenticationMethod line that is already in the file, then start it again.
  - This turns off Sonarr's own sign-in, so only your proxy may reach its port. Everyone whom Latchkey lets in has full control.
  - A script or app that comes through the proxy needs a personal token in the Latchkey-Token header, as well as Sonarr's API key.
