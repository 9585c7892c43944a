# shellcheck shell=bash
# Making, booting, stopping and deleting the machine $NAME. All that it runs is in $CGROUP, and
# all that it keeps is in $STATE.

is_running() { grep -qs '^populated 1' "$CGROUP/cgroup.events"; }
is_stopped() { ! is_running; }

# choose_images auto|real|stand-in. A machine keeps its first choice: Podman's store holds either
# kind under the same names, and the apps' data belongs to those versions.
choose_images() {
  local wanted=$1 current
  if [[ -f $STATE/images ]]; then
    current=$(<"$STATE/images")
    [[ $wanted == auto || $wanted == "$current" ]] ||
      die "the machine '$NAME' uses $current images; destroy it to change that"
    echo "$current"
  elif [[ $wanted != auto ]]; then
    echo "$wanted"
  elif registry_is_reachable; then
    echo real
  else
    say "No container registry can be reached from here."
    echo stand-in
  fi
}

# prepare real|stand-in
prepare() {
  local tools=(
    curl=curl mmdebstrap=mmdebstrap socat=socat systemd-nspawn=systemd-container
    '/usr/share/keyrings/debian-archive-keyring.gpg=debian-archive-keyring'
  )
  if [[ $1 == real ]]; then tools+=(slirp4netns=slirp4netns); else tools+=(pip3=python3-pip npm=npm); fi
  need "${tools[@]}"
  fill_cache "$1"
}

lay_out_disk() {
  local disk=$STATE/disk
  mkdir -p "$STATE"
  install -d -m 700 "$disk"
  # Changes made over one root are meaningless over another. The owner's home is kept.
  [[ $(readlink "$disk/root") == "$ROOT" ]] || rm -rf "$disk/upper" "$disk/work"
  mkdir -p "$disk"/{upper,work,merged,home,forward}
  install -d -o 1000 -g 1000 -m 700 "$disk/home/bloud"
  ln -sfn "$ROOT" "$disk/root"
  [[ $1 == real ]] || ln -sfn "$REGISTRY" "$disk/registry"
  echo "$1" >"$STATE/images"
  write_control
}

launch() {
  local controller controllers
  mkdir -p "$CGROUP/supervisor"
  read -ra controllers <"$CGROUP/cgroup.controllers" || true
  for controller in "${controllers[@]}"; do
    # Without a controller the machine still runs; only limits of that kind fail.
    echo "+$controller" 2>/dev/null >"$CGROUP/cgroup.subtree_control" || true
  done
  (
    echo "$BASHPID" >"$CGROUP/supervisor/cgroup.procs"
    cd /
    exec setsid --fork unshare --mount "$CHECKOUT/sandbox/supervise" "$STATE" "$CGROUP"
  ) </dev/null &>"$STATE/log" 9>&-
}

# has_booted [PID]: the user's manager is up, under another systemd than PID. Also true once the
# machine has died, so that nobody waits for it.
has_booted() {
  is_stopped && return
  [[ $(leader) != "${1:-}" ]] &&
    in_machine systemctl --quiet is-active user@1000.service </dev/null 2>/dev/null
}

await_boot() {
  within 180 has_booted "$@" && is_running && return
  tail -n 30 "$STATE/log" >&2
  die "the machine '$NAME' did not boot"
}

# Prints the ports to relay: HTTP, and those of HTTPS and of apps' own origins that are free.
ports_to_forward() {
  local port advice
  for port in 8080 8443 {18001..18016}; do
    advice="another program listens on 127.0.0.1:$port; \`ss -ltnp 'sport = $port'\` names it"
    if ! (: <"/dev/tcp/127.0.0.1/$port") 2>/dev/null; then
      echo "$port"
    elif ((port == 8080)); then
      die "$advice"
    else
      say "warning: $advice. That port is not relayed to the sandbox."
    fi
  done
}

# up auto|real|stand-in FORWARD
up() {
  local images ports forward=$2
  [[ $1 != auto ]] || need curl=curl
  images=$(choose_images "$1")
  if is_running && [[ -n $forward && ! -e $STATE/forwarded ]]; then down; fi
  if is_stopped; then
    [[ -z $forward ]] || ports=$(ports_to_forward)
    prepare "$images"
    lay_out_disk "$images"
    if [[ -n $forward ]]; then echo "$ports" >"$STATE/forwarded"; else rm -f "$STATE/forwarded"; fi
    launch
  fi
  await_boot
  if [[ $images == stand-in ]]; then
    say "The sandbox has no route out and runs stand-in images: real programs from distribution"
    say "packages, under the published images' names. See docs/development.md."
  fi
}

# offer_debs PACKAGE...: makes these, with what they depend on, all that the machine's apt knows.
offer_debs() {
  pack_debs "$@" | in_machine sh -ec '
    rm -rf /sandbox/debs && mkdir /sandbox/debs && tar -xC /sandbox/debs
    echo "deb [trusted=yes] file:/sandbox/debs ./" >/etc/apt/sources.list
    echo "Dpkg::Options:: \"--force-confold\";" >/etc/apt/apt.conf.d/sandbox
    apt-get update -qq </dev/null'
}

install_debs() {
  offer_debs "$@"
  in_machine env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@" \
    </dev/null >"$STATE/apt.log" 2>&1 || die "could not install $*: $(tail -n 20 "$STATE/apt.log")"
}

# Takes away what `bloud setup` is to see to.
make_bare() {
  offer_debs aardvark-dns catatonit iptables netavark openssh-client passt podman restic slirp4netns uidmap
  in_machine bash <"$CHECKOUT/sandbox/make-bare" >"$STATE/bare.log" 2>&1 ||
    die "could not make the machine bare: $(tail -n 20 "$STATE/bare.log")"
}

reboot_machine() {
  local pid
  pid=$(leader) || die "the machine '$NAME' is not running"
  kill -s RTMIN+5 "$pid"
  await_boot "$pid"
}

down() {
  local pid
  [[ -d $CGROUP ]] || return 0
  if pid=$(leader); then
    kill -s RTMIN+4 "$pid"
    within 120 is_stopped || say "The machine '$NAME' did not power off in time; killing it."
  fi
  pull_plug
}

pull_plug() {
  [[ -d $CGROUP ]] || return 0
  echo 1 >"$CGROUP/cgroup.kill"
  within 30 is_stopped || die "processes of the machine '$NAME' remain in $CGROUP"
  find "$CGROUP" -depth -type d -delete
}

# No orderly shutdown: nothing that it would save is kept.
destroy() {
  pull_plug
  rm -rf --one-file-system "$STATE"
}
