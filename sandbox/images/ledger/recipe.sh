# shellcheck shell=bash
# No stand-in: the programs of bin/tests/recovery/fixture/ledger, under two tags to update between.
export IMAGE=docker.io/fixture/ledger:even TAGS=odd

program /usr/bin/miniflux
program /usr/lib/postgresql/17/bin/psql /usr/bin/psql
