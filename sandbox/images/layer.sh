# shellcheck shell=bash
# The verbs of a recipe. They fill $LAYER, which will lie on $BASE, with files from $PROGRAMS.

# take PATH...: files or folders, at the same path.
take() {
  local path
  for path; do
    [[ -e $BASE$path ]] && continue
    mkdir -p "$LAYER${path%/*}"
    cp -aT "$PROGRAMS$path" "$LAYER$path"
  done
}

# take_libraries PATH...: the shared libraries that these programs or plug-ins load.
take_libraries() {
  local path library
  for path; do
    # ldd fails on a static program, which needs none.
    for library in $(chroot "$PROGRAMS" /usr/bin/ldd "$path" | grep -oP '/\S+(?= \(0x)' || true); do
      library=/usr${library#/usr}
      [[ -e $BASE$library || -e $LAYER$library ]] && continue
      install -D "$PROGRAMS$(chroot "$PROGRAMS" /usr/bin/busybox realpath "$library")" "$LAYER$library"
    done
  done
}

# program PATH [DESTINATION]: a program and its libraries.
program() {
  install -D "$PROGRAMS$1" "$LAYER${2:-$1}"
  take_libraries "$1"
}

# script FILE DESTINATION: a script from the recipe's folder.
script() { install -D "$1" "$LAYER$2"; }

# account NAME ID HOME: a user and a group of that name and number.
account() {
  mkdir -p "$LAYER/etc"
  cp "$BASE"/etc/{passwd,group} "$LAYER/etc/"
  echo "$1:x:$2:$2::$3:/bin/sh" >>"$LAYER/etc/passwd"
  echo "$1:x:$2:" >>"$LAYER/etc/group"
}

# BusyBox, certificates and time zones: about what an image built on Alpine can count on.
build_base_layer() {
  local name
  mkdir -p "$BASE"/{etc,home,root,run,usr/{bin,lib,lib64,sbin,local/bin},var/lib}
  install -d -m 1777 "$BASE/tmp" "$BASE/var/tmp"
  for name in bin lib lib64 sbin; do ln -s "usr/$name" "$BASE/$name"; done
  ln -s ../run "$BASE/var/run"
  take /usr/bin/busybox /etc/ssl/certs/ca-certificates.crt /usr/share/zoneinfo
  # The zones have a link to this file, and PostgreSQL cannot list them while it dangles.
  ln -s /usr/share/zoneinfo/Etc/UTC "$BASE/etc/localtime"
  for name in $("$BASE/usr/bin/busybox" --list); do
    [[ $name == busybox ]] || ln -s busybox "$BASE/usr/bin/$name"
  done
  printf '%s\n' root:x:0:0::/root:/bin/sh nobody:x:65534:65534::/:/bin/false >"$BASE/etc/passwd"
  printf '%s\n' root:x:0: nobody:x:65534: >"$BASE/etc/group"
}
