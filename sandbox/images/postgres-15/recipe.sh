# shellcheck shell=bash
export IMAGE=docker.io/library/postgres:15 MAJOR=15 PROGRAMS=$OLD_PROGRAMS

# shellcheck source=sandbox/images/postgres/server.sh
. ../postgres/server.sh
