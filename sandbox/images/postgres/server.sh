# shellcheck shell=bash
# The part of a recipe that is the same for every MAJOR release of PostgreSQL.

server=/usr/lib/postgresql/$MAJOR
for name in createdb dropdb initdb pg_ctl pg_dump pg_dumpall pg_isready pg_restore postgres psql; do
  program "$server/bin/$name"
done
take "$server/lib" "/usr/share/postgresql/$MAJOR" /usr/lib/locale/en_US.utf8
# The JIT compiler would bring in LLVM, which is larger than all the rest.
rm -rf "$LAYER$server"/lib/{bitcode,llvmjit*}
for module in "$LAYER$server"/lib/*.so; do take_libraries "${module#"$LAYER"}"; done
sed -i "s/^#listen_addresses = 'localhost'/listen_addresses = '*'/" \
  "$LAYER/usr/share/postgresql/$MAJOR/postgresql.conf.sample"

wrapper=$(cd "$PROGRAMS" && echo usr/lib/*/libnss_wrapper.so)
program "/$wrapper" /usr/lib/libnss_wrapper.so
program /usr/bin/bash
program /usr/bin/setpriv
take /usr/bin/locale
script ../postgres/entrypoint /usr/local/bin/docker-entrypoint.sh

account postgres 999 /var/lib/postgresql
install -d -o 999 -g 999 -m 1777 "$LAYER"/var/lib/postgresql{,/data}
install -d -o 999 -g 999 -m 3777 "$LAYER/run/postgresql"
mkdir "$LAYER/docker-entrypoint-initdb.d"
