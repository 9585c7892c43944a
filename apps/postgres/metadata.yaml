name: postgres
id: 9bc64a8f-aba7-4df6-a9e2-14afd15fdc31
displayName: PostgreSQL
description: One database server, with a database and a role for each app
category: infrastructure
isSystem: true

provides:
  contract: postgres

# The official image with pgvector added. Another Debian release would sort text differently.
image: docker.io/pgvector/pgvector:0.8.6-pg17-trixie
containerPort: 5432
userns: keep-id:uid=999,gid=999
user: "999:999"
volumes:
  - data:/var/lib/postgresql/data
environment:
  POSTGRES_PASSWORD: "{{secrets.superuserPassword}}"

secrets:
  superuserPassword:
    description: The password of the role postgres

healthCheck:
  # Over TCP, because the server that sets up a new cluster listens on the socket alone.
  # It waits inside, since entering the container for each try would slow the start that it awaits.
  command:
    - sh
    - -c
    - for try in $(seq 40); do pg_isready -q -h 127.0.0.1 && exit; sleep 0.04; done; pg_isready -h 127.0.0.1
  interval: 1
  timeout: 300

update:
  format:
    version: "17"
    file: data/PG_VERSION
