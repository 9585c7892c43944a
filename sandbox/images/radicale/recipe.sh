# shellcheck shell=bash
export IMAGE=ghcr.io/kozea/radicale:3.7.8

program /usr/bin/python3.13
take /usr/lib/python3.13 /usr/lib/python3/dist-packages
for module in "$PROGRAMS"/usr/lib/python3.13/lib-dynload/*.so; do
  take_libraries "${module#"$PROGRAMS"}"
done
install -D "$PROGRAMS/usr/bin/radicale" "$LAYER/app/bin/radicale"
ln -s /usr/bin/python3.13 "$LAYER/app/bin/python"
account radicale 1000 /var/lib/radicale
install -d -o 1000 -g 1000 "$LAYER/var/lib/radicale"
