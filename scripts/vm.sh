# shellcheck shell=bash
# The suite that runs in virtual machines. It is part of scripts/test.

# use_deb CARGO_ARG...: exports BLOUD_TEST_DEB, by default a package of the binary that those tests build.
use_deb() {
  local binary
  if [[ -z ${BLOUD_TEST_DEB:-} ]]; then
    binary=$(built_binary "$@" --no-run)
    BLOUD_TEST_DEB=$(DPKG_DEB_COMPRESSOR_TYPE=none packaging/build-deb "$binary" "$(target_folder)/tmp")
  fi
  BLOUD_TEST_DEB=$(realpath "$BLOUD_TEST_DEB")
  export BLOUD_TEST_DEB
}

# vm [FIRST-LAST] [FILTER...]. Each test makes the machine anew. Seeds ask for those power cuts alone.
vm() {
  local cargo_test=(test --workspace --locked --test vm)
  if [[ ${1:-} =~ ^[0-9]+(-[0-9]+)?$ ]]; then
    export BLOUD_TEST_SEEDS=$1
    set -- at_seeded_moments "${@:2}"
  fi
  use_deb "${cargo_test[@]}"
  export BLOUD_MACHINE=${BLOUD_TEST_MACHINE:-test-$$}
  machine=$CHECKOUT/sandbox/vm
  "$machine" prepare 12
  "$machine" prepare 13
  trap leave_machine EXIT
  BLOUD_SANDBOX=$machine cargo "${cargo_test[@]}" -- --ignored --test-threads=1 --nocapture "$@"
}
