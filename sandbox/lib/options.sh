# shellcheck shell=bash
# Reads `[--name NAME] ACTION OPERAND...` and the environment, for sandbox/machine and sandbox/vm.

NAME=${BLOUD_MACHINE:-dev}
if [[ ${1:-} == --name ]]; then
  NAME=${2:-}
  shift 2 || usage_error "--name needs a value"
fi
[[ $NAME =~ ^[a-z0-9][a-z0-9-]*$ ]] || usage_error "a machine's name has only a-z, 0-9 and -: '$NAME'"
# shellcheck disable=SC2034 # both scripts act on it
action=${1:-help}
shift || true

SANDBOX_DIR=${BLOUD_SANDBOX_DIR:-/var/lib/bloud-sandbox}
[[ $SANDBOX_DIR == /* && $SANDBOX_DIR != *[,:]* ]] ||
  usage_error "BLOUD_SANDBOX_DIR has to be an absolute path without , or :"

# Writes $STATE/control, which is the running script with the machine's name filled in.
write_control() {
  printf '#!/usr/bin/env bash\nBLOUD_SANDBOX_DIR=%q exec %q --name %q "$@"\n' \
    "$SANDBOX_DIR" "$CHECKOUT/sandbox/${0##*/}" "$NAME" >"$STATE/control"
  chmod 755 "$STATE/control"
}

status() { if is_running; then echo running; elif [[ -d $STATE ]]; then echo stopped; else echo absent; fi; }
