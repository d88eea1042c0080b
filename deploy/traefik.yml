# Latchkey listens on 127.0.0.1:8080. Replace 127.0.0.1:3000 with the app's address.
http:
  routers:
    app-example-com:
      rule: Host(`app.example.com`)
      middlewares: [app-example-com-latchkey]
      service: app-example-com
      tls: {}
  middlewares:
    app-example-com-latchkey:
      forwardAuth:
        # The site is fixed, so that a visitor cannot pass for another app's with a Host header.
        address: http://127.0.0.1:8080/api/authz/forward-auth/app.example.com/
        # Traefik must describe the request itself, whatever the visitor claims.
        trustForwardHeader: false
        # These also replace any that the visitor sent.
        authResponseHeaders: [Remote-User, Remote-Id, Remote-Email, Remote-Name, Remote-Groups]
        # This drops the visitor's other spellings of them, such as Remote_User, a personal token, and Forwarded.
        authResponseHeadersRegex: (?i)^(remote[^a-z0-9]|latchkey-token$|forwarded$)
  services:
    app-example-com:
      loadBalancer:
        servers:
          - url: http://127.0.0.1:3000
