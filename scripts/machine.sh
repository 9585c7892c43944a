# shellcheck shell=bash
# The sandbox machine of one run of tests or benchmarks.

machine=$CHECKOUT/sandbox/machine

leave_machine() {
  local status=$?
  if ((status != 0)) && [[ $("$machine" status) == running ]]; then
    say "The end of the machine's journal:"
    "$machine" root journalctl --no-pager --lines=200 >&2 || true
  fi
  if [[ ${BLOUD_KEEP_MACHINE:-} == 1 ]]; then
    say "Kept the machine. To delete it: ${machine#"$CHECKOUT"/} --name $BLOUD_MACHINE destroy"
  else
    "$machine" destroy
  fi
}

# fresh_machine BINARY [IMAGES]: exports BLOUD_SANDBOX, a machine on which nothing has happened yet.
fresh_machine() {
  export BLOUD_MACHINE=${BLOUD_TEST_MACHINE:-test-$$}
  trap leave_machine EXIT
  "$machine" fresh --images "${2:-stand-in}"
  "$machine" deploy "$1"
  # A backup that came by itself would restart the apps under a test.
  "$machine" user bloud backup set --every never --verify-every never >/dev/null
  BLOUD_SANDBOX=$("$machine" control)
  export BLOUD_SANDBOX
}
