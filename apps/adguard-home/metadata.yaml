name: adguard-home
id: 3808ebb1-6df9-49fa-8fc4-0c2a07647f65
displayName: AdGuard Home
description: Blocks advertising and trackers for every device, as the home network's DNS server
category: security
# Its log shows which sites everyone visits.
requiredGroups: [admins]

port: 3053
image: docker.io/adguard/adguardhome:v0.107.79
# Through a published port, every client would seem to have the same address.
network: host
volumes:
  - conf:/opt/adguardhome/conf
  - work:/opt/adguardhome/work

ports:
  dns:
    port: 53
    protocol: both
    lan: true

configure:
  files:
    # With this file there is no wizard, and with no users in it no login.
    - path: conf/AdGuardHome.yaml
      format: yaml
      set:
        http/address: 127.0.0.1:3053
        dns/port: 53
      defaults:
        schema_version: 34
        # Its own limit is 20 queries a second for a whole /24, which is a whole household.
        dns/ratelimit: 0

healthCheck:
  path: /
  interval: 1
  timeout: 120

sso:
  strategy: forward-auth

routing:
  relativeLinks: true
