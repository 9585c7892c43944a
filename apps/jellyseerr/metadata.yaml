name: jellyseerr
id: b3a7e9d2-5c41-4d86-8f1e-7a90c4d2e615
displayName: Seerr (Jellyseerr)
description: Lets people ask for movies and shows, and has Radarr and Sonarr get them
category: media

port: 5055
image: ghcr.io/seerr-team/seerr:v3.4.1
# The image's user `node`.
user: "1000:1000"
userns: keep-id:uid=1000,gid=1000
volumes:
  - config:/app/config
environment:
  API_KEY: "{{secrets.apiKey}}"

secrets:
  apiKey:
    description: The key to Seerr's API
provides:
  apiKey: apiKey

integrations:
  mediaServer:
    required: true
    compatible: [{app: jellyfin}]
  movies:
    compatible: [{app: radarr}]
  shows:
    compatible: [{app: sonarr}]

sso:
  strategy: forward-auth

routing:
  # Seerr cannot live below a path.
  origin: own

healthCheck:
  path: /api/v1/settings/public
  timeout: 180
