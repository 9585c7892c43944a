name: authentik
id: e758cc4e-917e-4dd6-bc12-5c8e4f945ad0
displayName: Authentik
description: Takes over sign-in, with passkeys, outside accounts and flows of your own
category: security

provides:
  contract: sso
  apiKey: apiToken
  issuerPath: /application/o/

database: true
port: 9001
containerPort: 9000
ports:
  ldap:
    port: 3389
  outpost:
    port: 9002

containers:
  server:
    main: true
    image: ghcr.io/goauthentik/server:2026.8.0
    command: [server]
    userns: keep-id:uid=1000,gid=1000
    volumes:
      - data:/data
    environment: &settings
      AUTHENTIK_WEB__PATH: "{{embedPath}}/"
      AUTHENTIK_SECRET_KEY: "{{secrets.secretKey}}"
      AUTHENTIK_BOOTSTRAP_PASSWORD: "{{secrets.adminPassword}}"
      AUTHENTIK_BOOTSTRAP_TOKEN: "{{secrets.apiToken}}"
      AUTHENTIK_POSTGRESQL__HOST: "{{integrations.database.host}}"
      AUTHENTIK_POSTGRESQL__PORT: "{{integrations.database.port}}"
      AUTHENTIK_POSTGRESQL__NAME: "{{integrations.database.database}}"
      AUTHENTIK_POSTGRESQL__USER: "{{integrations.database.user}}"
      AUTHENTIK_POSTGRESQL__PASSWORD: "{{integrations.database.password}}"
      # Bloud runs the outposts, and brings the updates.
      AUTHENTIK_OUTPOSTS__DISCOVER: "false"
      AUTHENTIK_DISABLE_UPDATE_CHECK: "true"
      AUTHENTIK_DISABLE_STARTUP_ANALYTICS: "true"
      # The default asks Gravatar about everyone's email address.
      AUTHENTIK_AVATARS: initials
      # The image's choice, /dev/shm, holds only 64 MB.
      TMPDIR: /tmp

  worker:
    image: ghcr.io/goauthentik/server:2026.8.0
    command: [worker]
    # The blueprints hold secrets, and only their owner can read them.
    userns: keep-id:uid=1000,gid=1000
    volumes:
      - data:/data
      - blueprints:/blueprints/bloud:ro
    environment: *settings

  # The outposts share the server's network, so they leave its ports 9000, 9300 and 9443 alone.
  ldap:
    image: ghcr.io/goauthentik/ldap:2026.8.0
    network: main
    environment:
      AUTHENTIK_HOST: "http://127.0.0.1:9000{{embedPath}}/"
      AUTHENTIK_TOKEN: "{{secrets.ldapToken}}"
      AUTHENTIK_LISTEN__LDAP: 0.0.0.0:3389
      AUTHENTIK_LISTEN__LDAPS: 127.0.0.1:6636
      AUTHENTIK_LISTEN__METRICS: 127.0.0.1:9301

  proxy:
    image: ghcr.io/goauthentik/proxy:2026.8.0
    network: main
    environment:
      AUTHENTIK_HOST: "http://127.0.0.1:9000{{embedPath}}/"
      AUTHENTIK_HOST_BROWSER: "{{embedUrl}}/"
      AUTHENTIK_TOKEN: "{{secrets.proxyToken}}"
      AUTHENTIK_LISTEN__HTTP: 0.0.0.0:9002
      AUTHENTIK_LISTEN__HTTPS: 127.0.0.1:9444
      AUTHENTIK_LISTEN__METRICS: 127.0.0.1:9302

secrets:
  adminPassword:
    description: The first password of the user akadmin
  apiToken:
    description: The token with which Bloud manages people, as akadmin
  dashboardSecret:
    description: The secret of Bloud's own OpenID Connect client
  ldapToken:
    description: The token of the LDAP outpost
  proxyToken:
    description: The token of the proxy outpost
  secretKey:
    description: Signs Authentik's cookies

healthCheck:
  path: /embed/authentik/-/health/ready/
  # The first start builds the database.
  timeout: 900

routing:
  stripPrefix: false

sso:
  strategy: none

update:
  # It cannot skip a release, and this is the one before.
  oldest: "2026.5"
