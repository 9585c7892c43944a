name: radarr
id: 9a88b289-6ce7-44b1-a48f-5fd05675e36d
displayName: Radarr
description: Finds, fetches and files the films that you want
category: media

port: 7878
image: lscr.io/linuxserver/radarr:6.3.0
# The image starts as root and then drops to PUID, which this makes the owner of the files.
userns: keep-id:uid=1000,gid=1000
user: "0:0"
volumes:
  - config:/config
  - $SHARED/media:/data
environment:
  PUID: 1000
  PGID: 1000

secrets:
  apiKey:
    description: Lets phone apps and other programs use Radarr's API
provides:
  apiKey: apiKey
integrations:
  downloads:
    compatible:
      - app: qbittorrent

configure:
  folders: [$SHARED/media/movies, $SHARED/media/downloads/radarr]
  files:
    - path: config/config.xml
      format: xml
      set:
        Config/ApiKey: "{{secrets.apiKey}}"
        Config/BindAddress: "*"
        Config/Port: 7878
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
    - list: "{{embedPath}}/api/v3/rootfolder"
      key: path
      body: {path: /data/movies}
    - for: downloads
      list: "{{embedPath}}/api/v3/downloadclient"
      key: name
      itemsKey: name
      body:
        name: qBittorrent (Bloud)
        implementation: QBittorrent
        configContract: QBittorrentSettings
        fields:
          - {name: host, value: "{{integrations.downloads.host}}"}
          - {name: port, value: "{{integrations.downloads.port}}"}
          - {name: useSsl, value: false}
      onCreate:
        enable: true
        protocol: torrent
        priority: 1
        removeCompletedDownloads: true
        removeFailedDownloads: true
        tags: []
        fields:
          # Radarr makes the category in qBittorrent when it tests the connection.
          - {name: movieCategory, value: radarr}

sso:
  strategy: forward-auth
  apiPaths: [/api, /feed/v3]

routing:
  stripPrefix: false

healthCheck:
  path: /embed/radarr/ping
  # An update migrates the database first.
  timeout: 300
