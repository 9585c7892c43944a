# shellcheck shell=bash
# The dashboard in web/.

WEB=$CHECKOUT/web

# Installs the lockfile's packages unless they are there. Cargo's build then finds and uses them.
need_web() {
  local stamp=$WEB/node_modules/.installed-lock.json
  need npm=npm
  cmp --silent "$WEB/package-lock.json" "$stamp" && return
  say "Installing the packages of web/"
  (cd "$WEB" && npm ci --loglevel=error </dev/null >&2) || die "could not install web/'s packages"
  [[ -x $WEB/node_modules/.bin/node ]] || die "web/ has no Node for this machine"
  cp "$WEB/package-lock.json" "$stamp"
}

in_web() { (cd "$WEB" && npm run --silent "$@"); }

# api_types BINARY [--check]
api_types() { "$1" openapi | "$WEB/node_modules/.bin/node" "$WEB/tools/api-types.ts" "${@:2}"; }

# try_web [MACHINE]: a debug binary serves the folder `dashboard` beside it in place of its own.
try_web() {
  # shellcheck disable=SC2016 # The owner's shell expands it.
  local unpack='to=$HOME/.local/lib/bloud/dashboard && rm -rf "$to" && mkdir "$to" && tar -xC "$to"'
  in_web build -- --logLevel warn
  if (($#)); then
    tar -cC "$WEB/dist" . | "$CHECKOUT/sandbox/machine" --name "$1" user bash -c "$unpack"
  else
    tar -cC "$WEB/dist" . | exec_as_owner bash -c "$unpack"
  fi
  say "Reload the page. Starting or deploying again brings back the binary's own dashboard."
}

web() {
  local binary
  case ${1:-} in
    types)
      binary=$(built_binary build --quiet -p bloud)
      need_web
      api_types "$binary"
      ;;
    try) need_web && try_web "${@:2}" ;;
    *) usage_error "web takes 'types' or 'try [MACHINE]'" ;;
  esac
}
