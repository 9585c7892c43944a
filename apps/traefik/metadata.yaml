name: traefik
id: 80e009c4-f0e1-4977-9841-582658267e1c
displayName: Traefik
description: The reverse proxy that gives every app its address
category: infrastructure
isSystem: true
essential: true

provides:
  contract: proxy

image: docker.io/library/traefik:v3.7.11
# Apps publish their ports on the host's loopback, which only this network reaches.
network: host
volumes:
  - dynamic:/etc/traefik/dynamic:ro
  - acme:/etc/traefik/acme
command:
  - --entrypoints.web.address={{host.listen}}
  # The default cuts off any upload that takes more than a minute.
  - --entrypoints.web.transport.respondingtimeouts.readtimeout=0
  - --providers.file.directory=/etc/traefik/dynamic
  - --providers.providersthrottleduration=10ms
  - --ping.entrypoint=web
  - --global.checknewversion=false
  - --global.sendanonymoususage=false
  - --log.nocolor=true

healthCheck:
  path: /ping

backup:
  # The agent writes the routes. What is left is the file of certificates.
  caches: [dynamic]
  live: true
