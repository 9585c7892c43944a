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
  ADMIN_USERNAME: admin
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
    description: The first password of the user admin

healthCheck:
  path: /embed/miniflux/healthcheck
  interval: 1
  timeout: 120

routing:
  stripPrefix: false
