name: feeds
displayName: Feeds
description: Miniflux, written with mkPodmanApp
category: productivity
port: 8085

integrations:
  database:
    required: true
    compatible:
      - app: postgres
        default: true

options:
  adminUser:
    description: The first account's name
    default: reader

healthCheck:
  path: /embed/feeds/healthcheck

routing:
  stripPrefix: false
