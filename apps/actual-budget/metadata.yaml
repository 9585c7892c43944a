name: actual-budget
id: fcc42f11-cd29-4ca9-9681-21014c38816b
displayName: Actual Budget
description: Envelope budgeting for a household's money
category: productivity

port: 5006
image: docker.io/actualbudget/actual-server:26.8.1
# The image runs as root, which this makes the owner of the files.
userns: none
dataDir: true
environment:
  ACTUAL_OPENID_SERVER_HOSTNAME: "{{embedUrl}}"
  ACTUAL_OPENID_ENFORCE: true
  ACTUAL_ALLOWED_LOGIN_METHODS: openid
  ACTUAL_USER_CREATION_MODE: login

healthCheck:
  path: /health
  # If it could not reach the provider as it started, it would let its first visitor set a password.
  command:
    - node
    - --eval
    - >-
      fetch("http://127.0.0.1:5006/account/needs-bootstrap")
      .then((answer) => answer.json())
      .then(({ data }) => process.exit(data.multiuser ? 0 : 1))
  interval: 1
  timeout: 120

sso:
  strategy: native-oidc
  callbackPath: /openid/callback
  env:
    clientId: ACTUAL_OPENID_CLIENT_ID
    clientSecret: ACTUAL_OPENID_CLIENT_SECRET
    discoveryUrl: ACTUAL_OPENID_DISCOVERY_URL

routing:
  # Its database runs in the browser, on a SharedArrayBuffer.
  secureContext: true
  headers:
    Cross-Origin-Opener-Policy: same-origin
    Cross-Origin-Embedder-Policy: require-corp

bootstrap:
  indexedDB:
    database: actual
    entries:
      - store: asyncStorage
        key: server-url
        value: "{{embedUrl}}"
      # Otherwise each visit asks GitHub for the latest release.
      - store: asyncStorage
        key: notifyWhenUpdateIsAvailable
        value: ""
  signIn:
    path: /account/login
    body:
      loginMethod: openid
      returnUrl: "{{embedUrl}}"
    redirect: data.returnUrl
    session:
      database: actual
      store: asyncStorage
      key: user-token
      forget: [encrypt-keys, lastBudget, readOnly]
