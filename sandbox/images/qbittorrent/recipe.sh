# shellcheck shell=bash
export IMAGE=lscr.io/linuxserver/qbittorrent:5.2.3

program /usr/bin/qbittorrent-nox /app/qbittorrent-nox
# Qt loads these at run time, so ldd does not see them.
for plugin in "$PROGRAMS"/usr/lib/*/qt6/plugins/{sqldrivers,tls}/*.so; do
  program "${plugin#"$PROGRAMS"}"
done
take /usr/lib/locale/C.utf8
program /usr/bin/bash
program /usr/bin/curl
program /usr/bin/setpriv
script entrypoint /init
install -D -m 644 qBittorrent.conf "$LAYER/defaults/qBittorrent.conf"
account abc 911 /config
mkdir "$LAYER/config"
# Debian's BusyBox has an nc without -z.
program /usr/bin/nc.openbsd /usr/bin/nc
# Its sh prefers its own commands to those on the PATH, and would hide that nc.
ln -s bash "$LAYER/usr/bin/sh"
# Qt finds the type of each page in this list, and a browser shows one without a type as text.
take /usr/share/mime/packages/freedesktop.org.xml
