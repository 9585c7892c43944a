# shellcheck shell=bash
# Building the bloud binary.

# shellcheck source=scripts/web.sh
. "$CHECKOUT/scripts/web.sh"

need_rust() {
  has cargo || die "install Rust first, from https://rustup.rs"
  need cc=gcc /usr/include/stdio.h=libc6-dev
  [[ -n ${BLOUD_WEB_DIST:-} ]] || need_web
}

# built_binary CARGO_ARG...: runs cargo and prints where it put the binary. Asking cargo honours
# every way of moving the target folder. $BLOUD_BINARY, if set, is used instead.
built_binary() {
  if [[ -n ${BLOUD_BINARY:-} ]]; then
    [[ -f $BLOUD_BINARY && -x $BLOUD_BINARY ]] || die "BLOUD_BINARY is not an executable: $BLOUD_BINARY"
    realpath "$BLOUD_BINARY"
    return
  fi
  built_program bloud "$@"
}

# built_program NAME CARGO_ARG...: the same for any binary of the workspace.
built_program() {
  need_rust
  (cd "$CHECKOUT" && cargo "${@:2}" --message-format=json-render-diagnostics </dev/null) |
    grep -oP '"executable":"\K[^"]*/'"$1"'(?=")' || die "the build failed"
}

# A relative folder means relative to the caller, and cargo runs in the checkout.
if [[ -n ${CARGO_TARGET_DIR:-} ]]; then CARGO_TARGET_DIR=$(realpath -m "$CARGO_TARGET_DIR"); fi
