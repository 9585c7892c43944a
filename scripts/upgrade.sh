# shellcheck shell=bash
# The suite in which today's binary takes a machine over from the last release's.

# The commit of 0.1.0.
RELEASE=37fd035

# Prints the path of the release's binary, which is built once. It is a debug build, since only
# those can be told at which step to crash.
released_binary() {
  local target folder built
  if [[ -n ${BLOUD_TEST_RELEASE:-} ]]; then
    BLOUD_BINARY=$BLOUD_TEST_RELEASE built_binary
    return
  fi
  target=$(cargo metadata --format-version=1 --no-deps | grep -oP '"target_directory":"\K[^"]*')
  folder=$target/released/$RELEASE
  if [[ ! -x $folder/bloud ]]; then
    need git=git
    git cat-file -e "$RELEASE^{commit}" || die "this clone lacks the release; run git fetch --unshallow"
    say "Building the release $RELEASE"
    rm -rf "$folder" && mkdir -p "$folder/source"
    git archive "$RELEASE" | tar --extract --directory="$folder/source" || die "cannot unpack the release"
    # Built as the tests are, so that it reuses their dependencies. Under a wrapper, cargo keeps
    # the workspace's own crates apart from today's, which have the same names and versions.
    built=$(RUSTC_WORKSPACE_WRAPPER=$(command -v env) built_program bloud test --workspace --locked \
      --test cli --no-run --manifest-path "$folder/source/Cargo.toml" --target-dir "$target") || exit
    # Moved, so that it cannot pass for today's.
    mv "$built" "$folder/bloud" && rm -rf "$folder/source"
  fi
  echo "$folder/bloud"
}

# Machines are made with the binary in BLOUD_BINARY, so that is the release's here.
upgrade() {
  local released cargo_test=(test --workspace --locked --test upgrade)
  released=$(released_binary)
  BLOUD_TEST_UPGRADE=$(built_binary "${cargo_test[@]}" --no-run)
  export BLOUD_TEST_UPGRADE BLOUD_BINARY=$released BLOUD_MACHINE=${BLOUD_TEST_MACHINE:-test-$$}
  trap leave_machine EXIT
  # shellcheck disable=SC2154 # scripts/machine.sh sets it.
  "$machine" fresh
  BLOUD_SANDBOX=$("$machine" control) cargo "${cargo_test[@]}" -- --ignored --test-threads=1 "$@"
}
