name: affine
id: 5cbe3e88-5e09-41d1-b0df-d727d8e2fe75
displayName: AFFiNE
description: Documents, whiteboards and tables to work on together
category: productivity

port: 3010
image: ghcr.io/toeverything/affine:0.27.4
# It runs as root, which this makes the owner of the files.
userns: none
# The first script makes the server's key and migrates the database.
command: [sh, -c, "node ./scripts/self-host-predeploy.js && exec node ./dist/main.js"]
volumes:
  - config:/root/.affine/config
  - storage:/root/.affine/storage
environment:
  DATABASE_URL: "{{integrations.database.url}}"
  REDIS_SERVER_HOST: "{{integrations.cache.host}}"
  REDIS_SERVER_PORT: "{{integrations.cache.port}}"
  REDIS_SERVER_USERNAME: "{{integrations.cache.user}}"
  REDIS_SERVER_PASSWORD: "{{integrations.cache.password}}"
  # Its search index is a server of its own.
  AFFINE_INDEXER_ENABLED: "false"

integrations:
  database:
    required: true
    contract: postgres
    extensions: [vector]
  cache:
    required: true
    contract: redis
    # It adds 2, 3 and 4 to the number for sessions, sockets and jobs.
    databases: 5

secrets:
  adminPassword:
    description: The first password of the user admin@bloud.invalid

configure:
  files:
    - path: config/config.json
      format: json
      set:
        server/externalUrl: "{{embedUrl}}"
        oauth/providers.oidc/issuer: "{{sso.issuer}}"
        oauth/providers.oidc/clientId: "{{sso.clientId}}"
        oauth/providers.oidc/clientSecret: "{{sso.clientSecret}}"
        oauth/providers.oidc/allowPrivateNetwork: true
        # It needs a verified address, and gives an account to whoever brings the same one.
        oauth/providers.oidc/args/scope: openid profile bloud_email
      defaults:
        auth/allowSignup: false
        # Its own limit of 32 is shorter than the admin's password.
        auth/passwordRequirements: {min: 8, max: 64}

healthCheck:
  path: /info
  timeout: 900

sso:
  strategy: native-oidc
  callbackPath: /oauth/callback

routing:
  origin: own
  # Whoever calls this first becomes the admin. The configurator does, from the host.
  blockedPaths: [/api/setup]
