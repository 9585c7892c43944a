#!/bin/sh
# Bloud writes this file at every start. The image runs it in /var/www/html, before Apache listens.
#
# The image would install Nextcloud too, but it tries only at the very first start. Were that cut
# short, the next one would offer the web installer to anyone. The same goes for an upgrade.
set -eu

cp "$(dirname "$0")/../bloud.config.php" config/bloud.config.new
mv config/bloud.config.new config/bloud.config.php

status=$(php occ status --output=json)
case $status in
  *'"installed":false'*)
    php occ maintenance:install --no-interaction --data-dir=/var/www/data \
      --database=pgsql --database-host="$BLOUD_DB_HOST:$BLOUD_DB_PORT" \
      --database-name="$BLOUD_DB_DATABASE" \
      --database-user="$BLOUD_DB_USER" --database-pass="$BLOUD_DB_PASSWORD" \
      --admin-user=nextcloud-admin --admin-pass="$BLOUD_ADMIN_PASSWORD"
    ;;
  *'"needsDbUpgrade":true'*) php occ upgrade --no-interaction ;;
  *'"installed":true'*) ;;
  *)
    echo "Cannot tell whether Nextcloud is installed: $status" >&2
    exit 1
    ;;
esac
