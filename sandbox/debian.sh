# shellcheck shell=bash
# The Debian release that the machine and the stand-in images are made of.

RELEASE=trixie

# bootstrap DIR MMDEBSTRAP_OPTION...
bootstrap() {
  local dir=$1 keyring=/usr/share/keyrings/debian-archive-keyring.gpg mirror
  shift
  # The host's own mirror if it has one for Debian; otherwise mmdebstrap picks its default.
  # shellcheck disable=SC2016 # apt expands it
  mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' 'Created-By: Packages' |
    sed -n 1p) || true
  mmdebstrap --mode=root --keyring="$keyring" --aptopt='Acquire::Retries "3"' "$@" \
    "$RELEASE" "$dir" ${mirror:+"deb [signed-by=$keyring] $mirror $RELEASE main"}
}

# unpack DIR PACKAGE...: a tree for images to take files from, with a merged /usr and a locale.
# The packages are only unpacked: no image needs what their install scripts do.
unpack() {
  local tree=$1 dir
  shift
  bootstrap "$tree" --variant=extract --include="bash busybox-static gzip libc-bin locales $*"
  for dir in bin lib lib64 sbin; do
    if [[ -d $tree/$dir && ! -L $tree/$dir ]]; then
      cp -alfT "$tree/$dir" "$tree/usr/$dir"
      rm -r "${tree:?}/$dir"
    fi
    [[ ! -d $tree/usr/$dir ]] || ln -sfn "usr/$dir" "$tree/$dir"
  done
  mkdir -p "$tree/usr/lib/locale"
  chroot "$tree" /usr/bin/localedef --no-archive -i en_US -f UTF-8 en_US.UTF-8
}
