# shellcheck shell=bash
export IMAGE=docker.io/actualbudget/actual-server:26.8.1
export PREBUILT=$ACTUAL

# What Node and its add-ons load.
for library in "$PROGRAMS"/usr/lib/*/lib{dl.so.2,pthread.so.0,stdc++.so.6}; do
  program "${library#"$PROGRAMS"}"
done
script entrypoint /usr/bin/tini
account actual 1001 /home/actual
install -d -o 1001 -g 1001 "$LAYER/data"
