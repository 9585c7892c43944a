# shellcheck shell=bash
export IMAGE=docker.io/library/redis:8.2.2

# Debian ships the server under the name of the checker; the program goes by what it is called.
program /usr/bin/redis-check-rdb /usr/local/bin/redis-server
program /usr/bin/redis-cli /usr/local/bin/redis-cli
program /usr/bin/setpriv
script entrypoint /usr/local/bin/docker-entrypoint.sh
account redis 999 /data
install -d -o 999 -g 999 "$LAYER/data"
