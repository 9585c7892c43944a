# shellcheck shell=bash
# ./bloud test real-images [APP...]: each bundled app, from its published image.

bundled_apps() {
  local file
  for file in "$CHECKOUT"/apps/*/metadata.yaml; do basename "${file%/*}"; done
}

# try_app APP: prints the outcome. All else goes to standard error.
try_app() {
  if ! timeout 30m "$BLOUD_SANDBOX" user bloud install --yes "$1" </dev/null >&2; then
    echo "FAILED to install"
  elif [[ ! -f $CHECKOUT/apps/$1/test.ts ]]; then
    echo "installed; it has no test.ts"
  elif (cd "$CHECKOUT" && on_machine_network playwright test --project=apps \
    --output="test-results/$1" "apps/$1/test.ts") </dev/null >&2; then
    echo "passed"
  else
    echo "FAILED its test.ts"
  fi
}

# try_apps BINARY IMAGES APP...: each app gets a machine of its own. So a failure cannot spoil the
# next app's turn, Authentik takes over nobody's sign-in, and the disk holds few images at a time.
try_apps() {
  local binary=$1 images=$2 app outcome report=() failed=()
  for app in "${@:3}"; do
    say "== $app"
    # Bash ignores `set -e` in a subshell whose status is tested.
    set +e
    outcome=$(
      set -e
      fresh_machine "$binary" "$images" >&2
      # As the owner of a DNS server has to. It holds for the machine's own network only.
      "$BLOUD_SANDBOX" root sysctl --quiet net.ipv4.ip_unprivileged_port_start=53 >&2
      outcome=$(try_app "$app")
      echo "$outcome"
      # The status has the machine's journal printed.
      [[ $outcome != FAILED* ]]
    )
    # shellcheck disable=SC2181 # see above
    (($? == 0)) || failed+=("$app")
    set -e
    report+=("$app" "${outcome:-FAILED to start a machine}")
  done
  printf '%-16s %s\n' "${report[@]}"
  ((${#failed[@]} == 0)) || die "failed with $images images: ${failed[*]}"
}

real_images() {
  local app apps=("$@") binary images=${BLOUD_SANDBOX_IMAGES:-real}
  (($#)) || mapfile -t apps < <(bundled_apps)
  for app in "${apps[@]}"; do
    grep -qxF -- "$app" <(bundled_apps) || usage_error "there is no bundled app '$app'"
  done
  if [[ -z ${BLOUD_SANDBOX_IMAGES:-} ]]; then
    need curl=curl
    if ! registry_is_reachable; then
      say "SKIPPED: no container registry can be reached from here, so no published image was tested."
      return
    fi
  fi
  need_chromium
  use_e2e
  binary=$(built_binary build --locked -p bloud)
  BLOUD_SANDBOX_IMAGES=$images try_apps "$binary" "$images" "${apps[@]}"
}
