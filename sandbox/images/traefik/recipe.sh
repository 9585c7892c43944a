# shellcheck shell=bash
export IMAGE=docker.io/library/traefik:v3.7.11

program /opt/conda/bin/traefik /usr/local/bin/traefik
# It asks for the dynamic loader but for no library, so ldd names neither.
take_libraries /usr/bin/getent
script entrypoint /entrypoint.sh
