# shellcheck shell=bash
# The Debian release that the machine and the stand-in images are made of.

# bootstrap DIR MMDEBSTRAP_OPTION...
bootstrap() {
  local dir=$1 keyring=/usr/share/keyrings/debian-archive-keyring.gpg mirror
  shift
  # The host's own mirror if it has one for Debian; otherwise mmdebstrap picks its default.
  # shellcheck disable=SC2016 # apt expands it
  mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' 'Created-By: Packages' |
    sed -n 1p) || true
  mmdebstrap --mode=root --keyring="$keyring" --aptopt='Acquire::Retries "3"' "$@" \
    trixie "$dir" ${mirror:+"deb [signed-by=$keyring] $mirror trixie main"}
}
