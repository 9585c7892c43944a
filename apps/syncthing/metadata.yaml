name: syncthing
id: 02254746-77e9-41b2-a2ca-d6172a55b9e7
displayName: Syncthing
description: Keeps folders in sync between your devices
category: productivity

image: syncthing/syncthing:2.1.3
# Devices at home find each other by broadcasts, which do not reach a private network.
network: host
port: 8384
userns: keep-id:uid=1000,gid=1000
user: "1000:1000"
dataDir: /var/syncthing
environment:
  # Only at a loopback address does it check the Host, which shuts out DNS rebinding.
  STGUIADDRESS: 127.0.0.1:8384
  STNOUPGRADE: "true"

ports:
  sync: {port: 22000, protocol: both, public: true}
  discovery: {port: 21027, protocol: udp, public: true}

configure:
  files:
    # Finding a file, Syncthing skips its first run, which would ask for a password of its own.
    - path: config/config.xml
      format: xml
      defaults:
        # With none, it would replay every old migration, and show their notices.
        configuration/@version: 37
        configuration/options/urAccepted: -1
        configuration/options/crashReportingEnabled: false
        configuration/options/autoUpgradeIntervalH: 0

# It has no users: whoever opens it can share and change every folder.
requiredGroups: [admins]
sso:
  strategy: forward-auth

routing:
  relativeLinks: true
  requestHeaders:
    Host: localhost

healthCheck:
  path: /rest/noauth/health
  interval: 1
  timeout: 120
