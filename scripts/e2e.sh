# shellcheck shell=bash
# The real clients and the browser of integration/, whose npm project is the checkout's root.

need_npm() { need npm=npm; }
need_ldap_utils() { need ldapsearch=ldap-utils; }

# certutil has the browser trust the local authority.
need_chromium() {
  need certutil=libnss3-tools
  [[ -n ${BLOUD_CHROMIUM:-} ]] || need /usr/bin/chromium=chromium
}

# Installs the lockfile's packages unless they are there, and puts them on the PATH. Node is one of
# them, so the system's only has to run npm.
use_e2e() {
  local stamp=$CHECKOUT/node_modules/.installed-lock.json
  need_npm
  if ! cmp --silent "$CHECKOUT/package-lock.json" "$stamp"; then
    say "Installing the tests' npm packages"
    (cd "$CHECKOUT" && npm ci --loglevel=error </dev/null >&2) || die "could not install them"
    [[ -x $CHECKOUT/node_modules/.bin/node ]] || die "package.json has no Node for this machine"
    cp "$CHECKOUT/package-lock.json" "$stamp"
  fi
  PATH=$CHECKOUT/node_modules/.bin:$PATH
}

# on_machine_network CMD...: runs CMD as the caller and with the host's files, but in the network
# namespace of $BLOUD_SANDBOX. There, localhost is the machine and nothing else can be reached.
on_machine_network() {
  local namespace pid environment
  namespace=$("$BLOUD_SANDBOX" root stat --dereference --format=%i /proc/1/ns/net)
  pid=$(as_root lsns --type net --noheadings --output NS,PID | awk -v ns="$namespace" '$1 == ns { print $2 }')
  [[ -n $pid ]] || die "cannot find the machine's network namespace"
  mapfile -d '' environment < <(env -0 | grep -zE '^(BLOUD_[A-Z_]+|CI|HOME|NO_COLOR|PATH|TERM)=')
  as_root nsenter --target "$pid" --net setpriv --reuid="$EUID" --regid="$(id -g)" --init-groups \
    env -i "${environment[@]}" "$@"
}

# browser_specs [FILTER...]: a filter is matched against a spec's file and title.
browser_specs() {
  local filter=()
  (($# == 0)) || filter=(--pass-with-no-tests --grep "$(IFS='|' && echo "$*")")
  (cd "$CHECKOUT" && on_machine_network playwright test "${filter[@]}")
}
