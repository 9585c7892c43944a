name: prowlarr
id: 460df670-f379-4170-815a-54c9b0fbb4f7
displayName: Prowlarr
description: Keeps one list of indexers for Radarr and Sonarr
category: media

port: 9696
image: lscr.io/linuxserver/prowlarr:2.5.2
# The image starts as root and then drops to PUID, which this makes the owner of the files.
userns: keep-id:uid=1000,gid=1000
user: "0:0"
volumes:
  - config:/config
environment:
  PUID: 1000
  PGID: 1000

secrets:
  apiKey:
    description: Lets phone apps and other programs use Prowlarr's API
provides:
  apiKey: apiKey
integrations:
  movies:
    compatible:
      - app: radarr
  shows:
    compatible:
      - app: sonarr

configure:
  files:
    - path: config/config.xml
      format: xml
      set:
        Config/ApiKey: "{{secrets.apiKey}}"
        Config/BindAddress: "*"
        Config/Port: 9696
        Config/UrlBase: "{{embedPath}}"
        # Bloud has already asked who is there. The API still wants its key.
        Config/AuthenticationMethod: External
        # New versions come as new images.
        Config/UpdateMechanism: Docker
      defaults:
        Config/LogLevel: info
  api:
    headers:
      X-Api-Key: "{{secrets.apiKey}}"
  resources:
    - for: movies
      list: "{{embedPath}}/api/v1/applications"
      key: name
      itemsKey: name
      body:
        name: Radarr (Bloud)
        implementation: Radarr
        configContract: RadarrSettings
        fields:
          - {name: prowlarrUrl, value: "http://prowlarr:9696{{embedPath}}"}
          - {name: baseUrl, value: "{{integrations.movies.url}}"}
          - {name: apiKey, value: "{{integrations.movies.apiKey}}"}
      onCreate: {syncLevel: fullSync, tags: []}
    - for: shows
      list: "{{embedPath}}/api/v1/applications"
      key: name
      itemsKey: name
      body:
        name: Sonarr (Bloud)
        implementation: Sonarr
        configContract: SonarrSettings
        fields:
          - {name: prowlarrUrl, value: "http://prowlarr:9696{{embedPath}}"}
          - {name: baseUrl, value: "{{integrations.shows.url}}"}
          - {name: apiKey, value: "{{integrations.shows.apiKey}}"}
      onCreate: {syncLevel: fullSync, tags: []}

sso:
  strategy: forward-auth
  apiPaths: [/api]

routing:
  stripPrefix: false

healthCheck:
  path: /embed/prowlarr/ping
  # An update migrates the database first.
  timeout: 300
