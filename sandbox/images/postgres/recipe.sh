# shellcheck shell=bash
export IMAGE=docker.io/pgvector/pgvector:0.8.6-pg17-trixie MAJOR=17

# shellcheck source=sandbox/images/postgres/server.sh
. ./server.sh
