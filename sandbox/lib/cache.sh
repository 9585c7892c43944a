# shellcheck shell=bash
# Built trees, kept under a hash of their recipes so that checkouts and machines share them.

CACHE=$SANDBOX_DIR/cache

# recipe_hash PATH...: of the names and contents of these files and folders of sandbox/.
recipe_hash() {
  (cd "$CHECKOUT/sandbox" && find "$@" -type f -print0 | LC_ALL=C sort -z | xargs -0 sha256sum) |
    sha256sum | cut -c1-12
}

PROGRAMS=$CACHE/programs-$(recipe_hash build-programs debian.sh conda.sh)
OLD_PROGRAMS=$CACHE/old-programs-$(recipe_hash build-old-programs debian.sh)
ACTUAL=$CACHE/actual-$(recipe_hash actual)
REGISTRY=$CACHE/registry-${PROGRAMS##*-}-${OLD_PROGRAMS##*-}-${ACTUAL##*-}-$(recipe_hash build-images images)
ROOT=$CACHE/root-$(recipe_hash build-root debian.sh)

# cached DIR WHAT BUILDER [ARG...]: unless DIR exists, make it with `BUILDER NEW_DIR ARG...`.
cached() (
  dir=$1 what=$2 builder=$3
  shift 3
  exec {lock}>"$dir.lock"
  flock "$lock"
  [[ -d $dir ]] && exit
  say "Building $what (once; the log is $dir.log)"
  rm -rf --one-file-system "$dir.partial"
  # In its own mount namespace, an interrupted build leaves nothing mounted in the cache.
  if ! unshare --mount "$CHECKOUT/sandbox/$builder" "$dir.partial" "$@" </dev/null &>"$dir.log"; then
    tail -n 30 "$dir.log" >&2
    die "could not build $what"
  fi
  mv "$dir.partial" "$dir"
)

# pack_debs PACKAGE...: an apt repository that can install these, as a tar stream.
pack_debs() {
  local debs
  debs=$CACHE/debs-$(recipe_hash build-debs debian.sh)-$(cksum <<<"$*" | cut -d' ' -f1)
  need dpkg-scanpackages=dpkg-dev
  cached "$debs" "an apt source for $*" build-debs "$@"
  tar -cC "$debs" .
}

# fill_cache real|stand-in: everything that a machine with such images boots from.
fill_cache() {
  # Closed to other users: the roots hold setuid programs that get no updates.
  install -d -m 700 "$CACHE"
  cached "$ROOT" "the sandbox's root" build-root &
  local root_build=$!
  if [[ $1 == stand-in && ! -d $REGISTRY ]]; then
    cached "$ACTUAL" "Actual Budget's layer" actual/build &
    local actual_build=$!
    cached "$PROGRAMS" "the programs for the stand-in images" build-programs
    cached "$OLD_PROGRAMS" "the older programs for the stand-in images" build-old-programs
    wait "$actual_build"
    cached "$REGISTRY" "the stand-in images" build-images "$PROGRAMS" "$OLD_PROGRAMS" "$ACTUAL"
  fi
  wait "$root_build"
}
