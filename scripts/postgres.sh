# shellcheck shell=bash
# A throwaway PostgreSQL server on loopback, for the store's tests.

need_postgres() { has initdb || need '/usr/lib/postgresql/*/bin/initdb=postgresql'; }

# PostgreSQL refuses to run as root.
as_postgres_owner() (
  cd "$POSTGRES_DIR" || exit
  if ((EUID == 0)); then set -- setpriv --reuid=65534 --regid=65534 --clear-groups "$@"; fi
  exec "$@"
)

# Exports BLOUD_TEST_POSTGRES. The caller sees to it that stop_postgres runs.
start_postgres() {
  local password port
  need_postgres
  if has initdb; then
    POSTGRES_BIN=$(dirname "$(command -v initdb)")
  else
    POSTGRES_BIN=$(printf '%s\n' /usr/lib/postgresql/*/bin/initdb | sort --version-sort | tail -n1)
    POSTGRES_BIN=${POSTGRES_BIN%/*}
  fi
  # Not in TMPDIR, which another user may be unable to enter.
  POSTGRES_DIR=$(mktemp -d /tmp/bloud-postgres.XXXXXX)
  password=$(</proc/sys/kernel/random/uuid)
  echo "$password" >"$POSTGRES_DIR/password"
  ((EUID != 0)) || chown -R 65534:65534 "$POSTGRES_DIR"
  as_postgres_owner "$POSTGRES_BIN/initdb" --pgdata=data --username=postgres --pwfile=password \
    --auth=scram-sha-256 --encoding=UTF8 --no-locale --no-sync >/dev/null

  # Below the kernel's range for outgoing connections. A taken port fails the start; try another.
  for port in $(shuf --input-range=20000-29999 --head-count=5); do
    if as_postgres_owner "$POSTGRES_BIN/pg_ctl" start --pgdata=data --log=log --silent \
      --options="-h 127.0.0.1 -p $port -k '' -c fsync=off -c max_connections=200"; then
      export BLOUD_TEST_POSTGRES=postgres://postgres:$password@127.0.0.1:$port/postgres
      return
    fi
  done
  cat "$POSTGRES_DIR/log" >&2
  die "PostgreSQL did not start"
}

stop_postgres() {
  [[ -n ${POSTGRES_DIR:-} ]] || return 0
  if [[ -f $POSTGRES_DIR/data/postmaster.pid ]]; then
    as_postgres_owner "$POSTGRES_BIN/pg_ctl" stop --pgdata=data --mode=immediate --silent || true
  fi
  rm -rf "$POSTGRES_DIR"
}
