# shellcheck shell=bash
export IMAGE=docker.io/syncthing/syncthing:2.1.3

program /usr/bin/syncthing
program /usr/bin/setpriv
script entrypoint /usr/bin/entrypoint.sh
mkdir -p "$LAYER/var/syncthing"
