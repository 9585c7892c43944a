# shellcheck shell=bash
# Checks of the Nix files: that they parse, and with a nixpkgs, that they evaluate.

need_nix() { need nix-instantiate=nix-bin; }

checkout_files() {
  local file
  git ls-files -z --cached --others --exclude-standard -- "$@" | while IFS= read -r -d '' file; do
    [[ ! -e $file ]] || printf '%s\0' "$file"
  done
}

# Parsing also finds a variable that is not defined.
parse_nix() {
  need_nix
  checkout_files '*.nix' | xargs -0 nix-instantiate --store dummy:// --parse >/dev/null
}

# Sets NIX to a Nix that knows flakes' relative paths: the host's, or else Debian 13's, unpacked.
use_new_nix() {
  local tree=${XDG_CACHE_HOME:-$HOME/.cache}/bloud/nix libraries
  need_nix
  NIX=(nix)
  [[ $(nix-instantiate --store dummy:// --eval --expr 'builtins.compareVersions builtins.nixVersion "2.26"') == -1 ]] ||
    return 0
  if [[ ! -d $tree ]]; then
    need mmdebstrap=mmdebstrap /usr/share/keyrings/debian-archive-keyring.gpg=debian-archive-keyring
    say "Unpacking Debian 13's Nix into $tree"
    mkdir -p "${tree%/*}"
    # shellcheck disable=SC2016 # root's shell expands them
    as_root bash -ec '. "$0"; rm -rf "$1.partial"; bootstrap "$1.partial" --quiet --variant=extract --include=nix-bin
      mv "$1.partial" "$1"' "$CHECKOUT/sandbox/debian.sh" "$tree"
  fi
  libraries=$tree/usr/lib/$(uname -m)-linux-gnu
  NIX=("$libraries"/ld-linux-*.so.* --library-path "$libraries" "$tree/usr/bin/nix")
}

# site NAME MACHINE_JSON: /etc/nixos as the installer leaves it.
site() {
  cp -r "$SCRATCH/bloud/nixos/template" "$SCRATCH/$1"
  cp -r "$SCRATCH/bloud" "$SCRATCH/$1/bloud"
  echo "$2" >"$SCRATCH/$1/machine.json"
  echo '{ }' >"$SCRATCH/$1/hardware-configuration.nix"
}

# render SITE ARGUMENT...: gives a site the apps.nix that the agent would.
render() {
  "$BINARY" render --out "$WORK/$1" "${@:2}" >/dev/null
  nixos/bloud-system "$WORK/$1/apps.nix"
  cp "$WORK/$1/apps.nix" "$SCRATCH/$1/bloud-apps.nix"
}

# The flake nixos/tests/evaluation.nix, with a folder for each of its inputs.
make_scratch_flake() {
  local apps=(apps/*/metadata.yaml)
  apps=("${apps[@]%/*}")
  mkdir -p "$SCRATCH/bloud"
  checkout_files | xargs -0 cp --parents --no-dereference --target-directory="$SCRATCH/bloud"
  cp nixos/tests/evaluation.nix "$SCRATCH/flake.nix"

  site appliance '{"system": "x86_64-linux", "firmware": "uefi", "disk": "/dev/vda", "encrypted": true,
    "partitions": {"esp": "/dev/disk/by-partuuid/1", "root": "/dev/disk/by-partuuid/2"}}'
  render appliance "${apps[@]#*/}"

  site modules '{"system": "x86_64-linux", "firmware": "bios", "disk": "/dev/vda", "encrypted": false}'
  echo '{ imports = [ ./bloud/nixos/tests/declared.nix ]; }' >"$SCRATCH/modules/hardware-configuration.nix"
  render modules traefik miniflux feeds pair --runtime nixos --trusted-catalog nixos/tests/apps

  site image '{"system": "aarch64-linux", "firmware": "uefi"}'
  echo '{ imports = [ ./bloud/nixos/disk-image.nix ]; }' >"$SCRATCH/image/hardware-configuration.nix"
}

compare_units() {
  local unit
  mkdir "$WORK/units"
  for unit in $(jq --raw-output '.units | keys[]' "$1"); do
    jq --join-output --arg unit "$unit" '.units[$unit]' "$1" >"$WORK/units/${unit##*/}"
  done
  diff --recursive "$WORK/appliance/systemd" "$WORK/units" >&2
  say "ok  the appliance's $(jq '.units | length' "$1") units are the systemd runtime's, byte for byte"
}

evaluate_nixos() {
  parse_nix
  if [[ -z ${NIXPKGS:-} ]]; then
    say "SKIPPED the evaluation of the flake: set NIXPKGS to a checkout of nixpkgs. Every Nix file parses."
    return
  fi
  [[ -f $NIXPKGS/flake.nix ]] || die "NIXPKGS is not a checkout of nixpkgs: $NIXPKGS"
  need jq=jq
  use_new_nix
  BINARY=$(built_binary build --locked -p bloud)
  WORK=$(mktemp -d)
  SCRATCH=$WORK/flake
  trap 'chmod -R u+w "$WORK"; rm -rf "$WORK"' EXIT
  make_scratch_flake

  # One evaluation for all, because each would copy nixpkgs anew. It has a store of its own.
  GC_INITIAL_HEAP_SIZE=4G "${NIX[@]}" eval --extra-experimental-features 'nix-command flakes' \
    --store "$WORK/store" --offline --option fsync-metadata false --option build-users-group '' \
    --no-allow-import-from-derivation --no-write-lock-file --override-input nixpkgs "path:$NIXPKGS" \
    --json "path:$SCRATCH#report" >"$WORK/report.json"

  jq --raw-output '(.derivations | to_entries[] | "ok  \(.key): \(.value | sub("^[^-]*-"; ""))"),
    (.claims | to_entries[] | "\(if .value then "ok" else "NO" end)  \(.key)")' "$WORK/report.json" >&2
  compare_units "$WORK/report.json"
  jq --exit-status '.claims | all' "$WORK/report.json" >/dev/null || die "what is marked NO does not hold"
}
