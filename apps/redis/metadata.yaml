name: redis
id: 6d683d05-e47d-4a36-bfa5-e01da02a5dbd
displayName: Redis
description: One cache and queue server, with a database and a user for each app
category: infrastructure
isSystem: true

provides:
  contract: redis

image: docker.io/library/redis:8.2.2
containerPort: 6379
userns: keep-id:uid=999,gid=999
user: "999:999"
volumes:
  - data:/data
  - config:/etc/redis:ro
command: [redis-server, /etc/redis/redis.conf]
environment:
  REDISCLI_AUTH: "{{secrets.adminPassword}}"

secrets:
  adminPassword:
    description: The password of the user default

healthCheck:
  # The configurator sends the PING, which fails until all data is loaded.
  interval: 1
  timeout: 300
