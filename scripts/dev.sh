# shellcheck shell=bash
# The development instance: on this host where it can run here, otherwise in the machine `dev`.

HOST_BINARY=$HOME/.local/lib/bloud/bloud

dev_machine() { "$CHECKOUT/sandbox/machine" --name dev "$@"; }

# Prints why this host cannot run apps itself, or nothing if it can.
host_obstacle() {
  local version
  if ((EUID == 0)); then
    echo "apps do not run as root"
  elif ! systemctl --user show-environment &>/dev/null; then
    echo "there is no systemd user manager"
  elif ! has podman; then
    echo "Podman is not installed"
  else
    version=$(podman --version | grep -oP '\d+\.\d+' | sed -n 1p)
    printf '4.3\n%s\n' "$version" | sort --version-sort --check=quiet ||
      echo "Podman $version is older than 4.3"
  fi
}

# Where the instance is: sandbox (running), host, stopped (a sandbox that is off) or nowhere.
instance() {
  local machine
  machine=$(dev_machine status)
  if [[ $machine == running ]]; then
    echo sandbox
  elif [[ -x $HOST_BINARY && -z $(host_obstacle) ]]; then
    echo host
  elif [[ $machine == stopped ]]; then
    echo stopped
  else
    echo nowhere
  fi
}

start_on_host() {
  local binary user
  need curl=curl
  binary=$(built_binary build -p bloud "$@")
  user=$(id -un)
  # Lingering starts the apps at boot and keeps them running after a logout.
  if [[ $(loginctl show-user "$user" --property=Linger --value) != yes ]]; then
    loginctl enable-linger "$user" || as_root loginctl enable-linger "$user"
  fi
  "$CHECKOUT/scripts/agent" install <"$binary"
}

start_in_sandbox() {
  local binary
  # The compiler works in the background, because sudo may need the terminal for a password.
  [[ -n ${BLOUD_BINARY:-} ]] || need_rust
  exec {build}< <(built_binary build -p bloud "$@")
  dev_machine up --forward --images "${BLOUD_SANDBOX_IMAGES:-auto}" {build}<&-
  read -r -u "$build" binary || exit 1
  dev_machine deploy "$binary"
}

start() {
  local option sandbox='' profile=() obstacle
  for option; do
    case $option in
      --sandbox) sandbox=yes ;;
      --release) profile=(--release) ;;
      *) usage_error "start takes --sandbox and --release, not '$option'" ;;
    esac
  done
  if [[ -z $sandbox ]]; then
    obstacle=$(host_obstacle)
    [[ $(instance) != sandbox ]] || obstacle="it is running already"
    [[ -z $obstacle ]] || say "Using the sandbox: $obstacle."
    sandbox=$obstacle
  fi
  if [[ -n $sandbox ]]; then start_in_sandbox "${profile[@]}"; else start_on_host "${profile[@]}"; fi
  say "Bloud is up at http://localhost:8080"
}

stop() {
  case $(instance) in
    sandbox) dev_machine down ;;
    host) "$CHECKOUT/scripts/agent" stop ;;
    *) say "Bloud is not running." ;;
  esac
}

destroy() {
  case $(instance) in
    sandbox | stopped) dev_machine destroy ;;
    host) "$CHECKOUT/scripts/agent" remove ;;
    *) say "There is nothing to destroy." ;;
  esac
}

# Replaces this process with CMD, run as the owner of the apps and with `bloud` on the PATH.
exec_as_owner() {
  case $(instance) in
    sandbox) exec "$CHECKOUT/sandbox/machine" --name dev user "$@" ;;
    host) PATH=${HOST_BINARY%/*}:$PATH exec "$@" ;;
    *) die "Bloud is not running; run ./bloud start" ;;
  esac
}

shell() {
  if (($# == 0)); then
    exec_as_owner bash
  elif [[ $# == 1 && $1 == *[[:space:]]* ]]; then
    exec_as_owner bash -c "$1"
  else
    exec_as_owner "$@"
  fi
}
