# shellcheck shell=bash
# The suites for the ways in which Bloud gets onto a machine. They are part of scripts/test.

# The installer's tests partition an image file with these.
need_disk_tools() {
  need sfdisk=fdisk mkfs.vfat=dosfstools mkfs.ext4=e2fsprogs cryptsetup=cryptsetup-bin
  # It was part of the package systemd until Debian 13.
  has systemd-repart || has systemctl || need systemctl=systemd
  need systemd-repart=systemd-repart
}

# The installer's page, in Chromium on the host's loopback.
installer() {
  need_disk_tools
  need_chromium
  use_e2e
  BLOUD_INSTALLER=$(built_program bloud-installer test --workspace --locked --test installer --no-run)
  BLOUD_INSTALLER=$BLOUD_INSTALLER playwright test --project installer --pass-with-no-tests \
    --grep "$(IFS='|' && echo "${*:-.}")"
}

# on_bare_machine TEST_ARG...: bin/tests/packages.rs, on a machine that has never seen Bloud.
on_bare_machine() {
  export BLOUD_MACHINE=${BLOUD_TEST_MACHINE:-test-$$}
  trap leave_machine EXIT
  "$CHECKOUT/sandbox/machine" bare
  BLOUD_SANDBOX=$("$CHECKOUT/sandbox/machine" control) \
    cargo test --workspace --locked --test packages -- --ignored --exact "$@"
}

target_folder() { cargo metadata --no-deps --format-version 1 | grep -oP '"target_directory":"\K[^"]*'; }

deb() {
  local name=the_deb_sets_a_machine_up_and_leaves_it_again
  [[ $# == 0 || $name =~ $(IFS='|' && echo "$*") ]] || return 0
  use_deb test --workspace --locked --test packages
  on_bare_machine "$name"
}

# packages [install|crates]: what is committed, as Cargo hands it to others.
packages() {
  local target
  [[ $* == @(|install|crates) ]] || usage_error "packages takes 'install' or 'crates'"
  target=$(target_folder)
  # Those who use Cargo have no finished dashboard.
  unset BLOUD_WEB_DIST
  if [[ $* != crates ]]; then
    cargo install --git "file://$CHECKOUT" --rev "$(git rev-parse HEAD)" bloud --locked --debug \
      --force --root "$target/tmp/installed" --target-dir "$target"
    BLOUD_TEST_INSTALLED=$target/tmp/installed/bin/bloud \
      on_bare_machine a_binary_from_cargo_sets_a_machine_up_for_a_user
  fi
  [[ $* == install ]] || cargo package --workspace --locked
}
