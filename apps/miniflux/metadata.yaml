name: miniflux
id: 23f4ec84-7150-45d8-96d4-62ab560a2695
displayName: Miniflux
description: A small, fast reader for news feeds
category: productivity

port: 8085
containerPort: 8080
image: docker.io/miniflux/miniflux:2.3.3
# It mounts nothing, so it has no need to run as the owner.
userns: none
environment:
  BASE_URL: "{{embedUrl}}"
  DATABASE_URL: "{{integrations.database.url}}"
  RUN_MIGRATIONS: 1
  CREATE_ADMIN: 1
  # No account of Bloud's has a hyphen, so nobody's first sign-in finds their name taken.
  ADMIN_USERNAME: miniflux-admin
  ADMIN_PASSWORD: "{{secrets.adminPassword}}"
  POLLING_FREQUENCY: "{{options.refreshMinutes}}"
  # A look skips every feed that was fetched more recently than this.
  SCHEDULER_ROUND_ROBIN_MIN_INTERVAL: "{{options.refreshMinutes}}"

integrations:
  database:
    required: true
    compatible:
      - app: postgres
        default: true

options:
  refreshMinutes:
    description: Minutes between two looks for new articles
    default: 60

secrets:
  adminPassword:
    description: The first password of the user miniflux-admin

healthCheck:
  path: /embed/miniflux/healthcheck
  interval: 1
  timeout: 120

sso:
  strategy: native-oidc
  callbackPath: /oauth2/oidc/callback
  loginPage: /
  loginPath: /oauth2/oidc/redirect
  userCreation: true
  env:
    clientId: OAUTH2_CLIENT_ID
    clientSecret: OAUTH2_CLIENT_SECRET
    discoveryUrl: OAUTH2_OIDC_DISCOVERY_ENDPOINT
    redirectUrl: OAUTH2_REDIRECT_URL
    provider: OAUTH2_PROVIDER
    providerName: OAUTH2_OIDC_PROVIDER_NAME
    userCreation: OAUTH2_USER_CREATION

routing:
  stripPrefix: false
