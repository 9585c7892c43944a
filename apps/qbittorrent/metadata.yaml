name: qbittorrent
id: 2f4c5d4d-6e44-48f3-9674-5c916566737d
displayName: qBittorrent
description: Downloads and shares files over BitTorrent
category: media

port: 8086
# qBittorrent refuses a Host with any port but this one. As no host port is ever 8079, that
# shuts out a page which reaches the published port by DNS rebinding.
containerPort: 8079
image: lscr.io/linuxserver/qbittorrent:5.2.3
# The image starts as root and then drops to PUID, which this makes the owner of the files.
userns: keep-id:uid=1000,gid=1000
user: "0:0"
volumes:
  - config:/config
  - $SHARED/media:/data
environment:
  PUID: 1000
  PGID: 1000
  WEBUI_PORT: 8079
  TORRENTING_PORT: "{{ports.peers}}"

ports:
  peers:
    port: 6881
    protocol: both
    public: true
    # Trackers are told the port that it listens on, so that must be the host's.
    mirror: true

configure:
  folders: [$SHARED/media/downloads]
  files:
    - path: config/qBittorrent/qBittorrent.conf
      format: ini
      set:
        # Only the proxy, the host and the apps that are linked to it can reach it.
        Preferences/WebUI\AuthSubnetWhitelist: 0.0.0.0/0, ::/0
        Preferences/WebUI\AuthSubnetWhitelistEnabled: true
        # With no login of its own, these two keep other sites' pages away from its port.
        Preferences/WebUI\CSRFProtection: true
        Preferences/WebUI\HostHeaderValidation: true
        # Has the CSRF check compare with the address that the browser used.
        Preferences/WebUI\ReverseProxySupportEnabled: true
        # It would keep the dashboard from framing it on an origin of its own.
        Preferences/WebUI\ClickjackingProtection: false
      # The image copies in its own settings only where there is no file, which is never so here.
      defaults:
        BitTorrent/Session\DefaultSavePath: /data/downloads
        BitTorrent/Session\UseCategoryPathsInManualMode: true
        LegalNotice/Accepted: true
        Network/PortForwardingEnabled: false

sso:
  strategy: forward-auth

routing:
  relativeLinks: true
  headers:
    # Over plain HTTP, browsers log it as an error.
    Cross-Origin-Opener-Policy: ""
  requestHeaders:
    Host: qbittorrent

bootstrap:
  parentGlobals: [getCoordinates, qBittorrent]

healthCheck:
  command: [curl, --fail, --silent, --output, /dev/null, "http://127.0.0.1:8079/"]
  interval: 1
  timeout: 120
