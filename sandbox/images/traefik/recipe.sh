# shellcheck shell=bash
export IMAGE=docker.io/library/traefik:v3.7.11

program /opt/conda/bin/traefik /usr/local/bin/traefik
script entrypoint /entrypoint.sh
