schemaVersion: 1
id: 23f4ec84-7150-45d8-96d4-62ab560a2695
name: app
displayName: Café
description: Uses every key
category: media
isSystem: true
essential: true
lifecycle: {status: beta}
hub: {visible: false, order: 5, category: Films}
requiredGroups: [family]
port: 8000
containerPort: 80
ports:
  dns: {port: 53, containerPort: 5353, protocol: udp, public: true, fixed: true}
  peers: {port: 6881, protocol: both, mirror: true, lan: false}
  games: {port: 25500, count: 10, container: cache}
image: a/b:1.10
command: [serve, "--peers={{ports.peers}}", 3]
environment: {A: "{{options.level}}", B: 1.10}
volumes: ["config:/config", "$SHARED/media:/media:ro", "/etc/localtime:/etc/localtime:ro"]
dataDir: /state
devices: [{path: /dev/dri, optional: true}]
network: private
user: 1000
userns: keep-id:uid=1000,gid=1000
resources: {memory: 512Mi, cpu: 1.5, pids: 100}
containers:
  cache: {image: "a/c:1"}
  worker:
    image: a/b:1.10
    main: false
    command: [work]
    environment: {A: "{{options.level}}", B: 1.10}
    volumes: ["jobs:/jobs"]
    dataDir: true
    devices: [{path: /dev/net/tun, optional: false, target: /dev/tun}]
    network: host
    user: me:us
    userns: none
    resources: {memory: 1G, cpu: 250m, pids: 5}
    dependsOn: [cache]
    healthCheck: {command: [check, "{{secrets.token}}"], timeout: 90}
    oneShot: false
    entrypoint: [sh, -c]
    workingDir: /work
    init: true
    tty: true
    interactive: true
    stopSignal: SIGINT
    stopTimeout: 120
    readOnly: true
    tmpfs: ["/tmp:size=64m"]
    sharedMemory: 1Gi
    hostname: worker
    aliases: [app_worker_1]
    hosts: {nas: 192.0.2.1}
    dns: [192.0.2.53]
    addCapabilities: [NET_ADMIN]
    dropCapabilities: [ALL]
    keepImageVolumes: true
    noNewPrivileges: true
    sysctls: {net.ipv4.ip_forward: 1}
files:
  config/run.sh: {text: "echo {{embedHost}}", mode: 755, replace: true}
existingData: {jobs: /srv/jobs}
database: films
integrations:
  database:
    required: true
    multi: false
    contract: postgres
    extensions: [vector]
    compatible: [{app: db, default: true}]
  cache: {contract: redis, databases: 2}
provides: {contract: redis, apiKey: token, issuerPath: /o/}
options:
  level: {default: 1, description: How much, type: integer, choices: [1, 2]}
  ratio: {default: 1.5}
  password: {default: "", orSecret: token}
secrets:
  token: {description: For consumers, length: 32, encoding: base64, inCommands: true}
healthCheck: {path: /health, command: [sleep, 0], answers: true, uptime: 2, interval: 5, timeout: 30}
sso:
  strategy: native-oidc
  callbackPath: /callback
  otherCallbackPaths: [/phone]
  loginPage: /
  loginPath: /go
  apiPaths: []
  providerName: Bloud
  userCreation: true
  env:
    clientId: ID
    clientSecret: SECRET
    discoveryUrl: DISCOVERY
    redirectUrl: REDIRECT
    provider: KIND
    providerName: LABEL
    userCreation: CREATE
    ldapUrl: URL
    baseDn: BASE
    bindDn: BIND
    bindPassword: PASSWORD
configurator: {program: sh, timeout: 30}
routing:
  stripPrefix: false
  relativeLinks: true
  origin: own
  secureContext: true
  https: false
  headers: {X-Count: 1}
  requestHeaders: {Host: app}
  blockedPaths: [/setup]
  absolutePaths:
    - {rule: "PathPrefix(`/openid`)", priority: 90, headers: {X-Frame-Options: ""}}
bootstrap:
  indexedDB:
    database: app
    entries: [{store: settings, key: url, value: "{{embedUrl}}"}]
  signIn:
    path: /session
    body: {returnTo: "{{embedUrl}}"}
    redirect: result.url
    session: {database: app, store: settings, key: token, forget: [last]}
  parentGlobals: [App]
configure:
  folders: [plugins, $SHARED/media/films]
  files:
    - path: config/app.json
      format: json
      set: {server/peers: "{{ports.peers}}", server/tags: [a, 2.5, {b: null}]}
      defaults: {theme: dark}
      remove: [old]
  api:
    headers: {X-Key: "{{secrets.token}}"}
    query: {key: "{{secrets.token}}"}
    basicAuth: {user: admin, password: "{{secrets.token}}"}
  resources:
    - {at: /api/settings, update: PATCH, body: {signUps: false}}
    - for: database
      list: "{{embedPath}}/api/stores"
      key: name
      listAt: data/results
      idField: pk
      itemsKey: name
      body: {name: "{{integrations.database.name}}"}
      onCreate: {enabled: true}
      onLeave: {enabled: false}
backup: {caches: [cache/thumbnails], live: true}
update:
  oldest: 2025.10
  through: [2026.2.1]
  untouched: [library]
  format: {version: 17, file: data/VERSION}
