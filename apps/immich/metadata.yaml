name: immich
id: e866aa75-15be-488e-acd5-8feabc7bdc4d
displayName: Immich
description: Backs up the photos and videos of every phone, and finds them by face and content
category: media

port: 2283
containers:
  server:
    main: true
    image: ghcr.io/immich-app/immich-server:v3.1.0
    # Both images run as root, which this makes the owner of the files.
    userns: none
    volumes:
      - library:/data
    environment:
      DB_HOSTNAME: "{{integrations.database.host}}"
      DB_PORT: "{{integrations.database.port}}"
      DB_DATABASE_NAME: "{{integrations.database.database}}"
      DB_USERNAME: "{{integrations.database.user}}"
      DB_PASSWORD: "{{integrations.database.password}}"
      DB_VECTOR_EXTENSION: pgvector
      REDIS_HOSTNAME: "{{integrations.queue.host}}"
      REDIS_PORT: "{{integrations.queue.port}}"
      REDIS_DBINDEX: "{{integrations.queue.database}}"
      REDIS_USERNAME: "{{integrations.queue.user}}"
      REDIS_PASSWORD: "{{integrations.queue.password}}"
      IMMICH_MACHINE_LEARNING_URL: http://machine-learning:3003
      IMMICH_MACHINE_LEARNING_ENABLED: "{{options.machineLearning}}"
      # Nobody can make themselves its first admin. Bloud's admins become that by signing in.
      IMMICH_ALLOW_SETUP: "false"

  machine-learning:
    image: ghcr.io/immich-app/immich-machine-learning:v3.1.0
    userns: none
    volumes:
      - models:/cache

integrations:
  database:
    required: true
    contract: postgres
    extensions: [vector, earthdistance]
  queue:
    required: true
    contract: redis

options:
  machineLearning:
    description: Recognise faces, text and what is in a picture; this downloads models and takes memory
    default: true

healthCheck:
  path: /api/server/ping
  # A start after an upgrade migrates the database.
  timeout: 1800

sso:
  strategy: native-oidc
  callbackPath: /auth/login
  otherCallbackPaths: [/user-settings, /api/oauth/mobile-redirect]

routing:
  # It cannot run below a path, and its phone app has no service worker.
  origin: own

backup:
  caches: [models]

update:
  untouched: [library, models]
