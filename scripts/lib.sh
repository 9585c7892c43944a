# shellcheck shell=bash
# What ./bloud and sandbox/machine share: messages, root, and installing what is missing.

CHECKOUT=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
export CHECKOUT
# Debian keeps these off an ordinary user's PATH, where `missing` would never find their programs.
PATH=$PATH:/usr/sbin:/sbin

# Standard output belongs to the commands that are passed through.
say() { printf '%s\n' "$*" >&2; }

die() {
  say "error: $*"
  exit 1
}

usage_error() {
  say "error: $*"
  exit 2
}

has() { command -v "$1" >/dev/null; }

# sudo drops the environment, and with it the settings that downloads depend on.
as_root() {
  if ((EUID == 0)); then
    "$@"
    return
  fi
  has sudo || die "this needs root, and sudo is not installed: $*"
  local keep
  keep=$(compgen -e | grep -iE '^(BLOUD_|NPM_CONFIG_|PIP_)|_proxy$' | paste -sd, || true)
  sudo ${keep:+"--preserve-env=$keep"} -- "$@"
}

# missing PROBE=PACKAGE...: the packages whose probe, a command or an absolute glob, finds nothing.
missing() {
  local pair
  for pair; do
    case $pair in
      /*) compgen -G "${pair%=*}" >/dev/null ;;
      *) has "${pair%=*}" ;;
    esac || echo "${pair#*=}"
  done
}

# need PROBE=PACKAGE...: install what is missing with apt, or name it where there is no apt.
need() {
  local packages
  mapfile -t packages < <(missing "$@")
  ((${#packages[@]})) || return 0
  has apt-get || die "install these first (the names are Debian's): ${packages[*]}"
  say "Installing ${packages[*]}"
  # One broken third-party source should not stop an install that does not use it.
  as_root apt-get update -qq </dev/null >&2 || true
  as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends \
    -o DPkg::Lock::Timeout=300 "${packages[@]}" </dev/null >/dev/null ||
    die "could not install ${packages[*]}"
}

# within SECONDS CMD...: repeat CMD until it succeeds or the time is up.
within() {
  local deadline=$((SECONDS + $1))
  shift
  until "$@"; do
    ((SECONDS < deadline)) || return 1
    sleep 0.1
  done
}

registry_is_reachable() {
  local host=registry-1.docker.io
  # Any HTTP status will do: without a token, the answer is 401.
  timeout 5 getent hosts "$host" >/dev/null &&
    curl --silent --noproxy '*' --max-time 5 --output /dev/null "https://$host/v2/"
}
