<?php
// Bloud writes this file at every start. It wins over config.php, where your own settings go.
// The values come from the environment, so that none outlives a change of address or password.

$CONFIG = [
  // With a host given, Nextcloud ignores the request's and needs no list of trusted domains.
  'overwriteprotocol' => explode('://', getenv('BLOUD_URL'))[0],
  'overwritehost' => explode('://', getenv('BLOUD_URL'))[1],
  'overwrite.cli.url' => getenv('BLOUD_URL'),

  // The sign-in provider is at a private address.
  'allow_local_remote_servers' => true,

  'dbpassword' => getenv('BLOUD_DB_PASSWORD'),

  'memcache.distributed' => '\OC\Memcache\Redis',
  'memcache.locking' => '\OC\Memcache\Redis',
  'redis' => [
    'host' => getenv('BLOUD_REDIS_HOST'),
    'port' => (int) getenv('BLOUD_REDIS_PORT'),
    'dbindex' => (int) getenv('BLOUD_REDIS_DATABASE'),
    'user' => getenv('BLOUD_REDIS_USER'),
    'password' => getenv('BLOUD_REDIS_PASSWORD'),
  ],
];
