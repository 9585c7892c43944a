name: nextcloud
id: d9972fb3-8eed-4b46-9c4e-25297110fe08
displayName: Nextcloud
description: Keeps files, calendars and contacts in sync, and shares them
category: productivity

port: 8090
containerPort: 80
containers:
  web:
    main: true
    image: docker.io/library/nextcloud:34.0.3-apache
    # The image starts as root and then drops to www-data, which this makes the owner of the files.
    userns: keep-id:uid=33,gid=33
    user: "0:0"
    command:
      - apache2-foreground
      - -c
      # Nextcloud has no setting for who may frame it.
      - Header edit Content-Security-Policy "frame-ancestors 'self'" "frame-ancestors 'self' {{host.url}}"
    volumes:
      - html:/var/www/html
      - files:/var/www/data
      - hooks:/docker-entrypoint-hooks.d:ro
    environment:
      <<: &settings
        BLOUD_URL: "{{embedUrl}}"
        # Not the image's names for these. With POSTGRES_* it would fill in the web installer, and
        # with REDIS_HOST it would put sessions in database 0, which every app can read.
        BLOUD_DB_HOST: "{{integrations.database.host}}"
        BLOUD_DB_PORT: "{{integrations.database.port}}"
        BLOUD_DB_DATABASE: "{{integrations.database.database}}"
        BLOUD_DB_USER: "{{integrations.database.user}}"
        BLOUD_DB_PASSWORD: "{{integrations.database.password}}"
        BLOUD_REDIS_HOST: "{{integrations.cache.host}}"
        BLOUD_REDIS_PORT: "{{integrations.cache.port}}"
        BLOUD_REDIS_DATABASE: "{{integrations.cache.database}}"
        BLOUD_REDIS_USER: "{{integrations.cache.user}}"
        BLOUD_REDIS_PASSWORD: "{{integrations.cache.password}}"
        # Podman's networks. The proxy's requests arrive from there.
        TRUSTED_PROXIES: 10.88.0.0/13
      BLOUD_ADMIN_PASSWORD: "{{secrets.adminPassword}}"
      APACHE_DISABLE_REWRITE_IP: 1
      APACHE_BODY_LIMIT: 0
      PHP_UPLOAD_LIMIT: 0

  cron:
    image: docker.io/library/nextcloud:34.0.3-apache
    userns: keep-id:uid=33,gid=33
    user: "0:0"
    # The image's stop signal is Apache's, which crond ignores.
    command: [sh, -c, "trap exit WINCH TERM; /cron.sh & wait"]
    volumes:
      - html:/var/www/html
      - files:/var/www/data
    environment: *settings

database: true
integrations:
  cache:
    required: true
    contract: redis

secrets:
  adminPassword:
    description: The first password of the user nextcloud-admin

healthCheck:
  path: /status.php
  # It listens only once it is installed or upgraded.
  timeout: 1800

sso:
  strategy: native-oidc
  callbackPath: /apps/user_oidc/code
  otherCallbackPaths: [/index.php/apps/user_oidc/code]
  env:
    clientSecret: BLOUD_OIDC_SECRET

routing:
  # Its store's apps bring scripts of their own, and its phone apps have no service worker.
  origin: own

update:
  # It upgrades by one major version at a time.
  oldest: "33"
  untouched: [files]
