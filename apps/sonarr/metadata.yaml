name: sonarr
id: 8acdd1ec-4962-419f-bccf-e0dfa202e002
displayName: Sonarr
description: Follows your series and fetches new episodes
category: media

port: 8989
image: lscr.io/linuxserver/sonarr:4.0.19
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
    description: Lets phone apps and other programs use Sonarr's API
provides:
  apiKey: apiKey
integrations:
  downloads:
    compatible:
      - app: qbittorrent

configure:
  folders: [$SHARED/media/shows, $SHARED/media/downloads/sonarr]
  files:
    - path: config/config.xml
      format: xml
      set:
        Config/ApiKey: "{{secrets.apiKey}}"
        Config/BindAddress: "*"
        Config/Port: 8989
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
      body: {path: /data/shows}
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
          # Sonarr makes the category in qBittorrent when it tests the connection.
          - {name: tvCategory, value: sonarr}

sso:
  strategy: forward-auth
  apiPaths: [/api, /feed/v3]

routing:
  stripPrefix: false

healthCheck:
  path: /embed/sonarr/ping
  # An update migrates the database first.
  timeout: 300
