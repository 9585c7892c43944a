# shellcheck shell=bash
# Running commands in a booted machine.

# The host's process id of the machine's systemd.
leader() {
  local pid
  while read -r pid; do
    grep -qsP '^NSpid:.*\t1$' "/proc/$pid/status" && echo "$pid" && return
  done 2>/dev/null <"$CGROUP/machine/payload/init.scope/cgroup.procs"
  return 1
}

# Replaces this process, so that input, signals and the exit status pass straight through.
exec_as_root() {
  local pid
  pid=$(leader) || die "the machine '$NAME' is not running"
  mkdir -p "$CGROUP/machine/payload/visitors"
  echo "$BASHPID" >"$CGROUP/machine/payload/visitors/cgroup.procs"
  exec nsenter --target "$pid" --mount --uts --ipc --net --pid --cgroup --root --wd \
    /usr/bin/env -i PATH=/usr/local/bin:/usr/bin:/usr/sbin LANG=C.UTF-8 HOME=/root \
    ${TERM:+"TERM=$TERM"} ${NO_COLOR:+"NO_COLOR=$NO_COLOR"} \
    ${BLOUD_START_TIMEOUT:+"BLOUD_START_TIMEOUT=$BLOUD_START_TIMEOUT"} "$@"
}

# In a scope of the user's manager, as in a desktop login: rootless Podman needs its cgroup.
exec_as_user() {
  exec_as_root setpriv --reuid=1000 --regid=1000 --init-groups \
    env --chdir=/home/bloud HOME=/home/bloud USER=bloud LOGNAME=bloud SHELL=/bin/bash \
    XDG_RUNTIME_DIR=/run/user/1000 DBUS_SESSION_BUS_ADDRESS=unix:path=/run/user/1000/bus \
    systemd-run --user --scope --quiet --collect --expand-environment=no --description=Command -- "$@"
}

in_machine() (exec_as_root "$@")
as_owner() (exec_as_user "$@")
