# shellcheck shell=bash
# No stand-in: a release of Miniflux whose migration fails half-way, for the tests of updates.
export IMAGE=docker.io/miniflux/miniflux:broken

program /usr/lib/postgresql/17/bin/psql /usr/bin/psql
script migrate /usr/local/bin/migrate
