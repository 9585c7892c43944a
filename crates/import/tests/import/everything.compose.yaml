name: Café Notes

x-common: &common
  restart: unless-stopped
  environment: &settings
    LEVEL: ${LEVEL:-info}
    RATIO: 1.10

services:
  web:
    <<: *common
    image: example/notes:${TAG:-1}
    command: serve --title "${TITLE}" --price '$$5'
    env_file: web.env
    environment:
      <<: *settings
      DATABASE_URL: postgres://notes:${DB_PASSWORD:?set it}@database/notes
      GREETING: "{{embedUrl}} ${UNSET-é}${TITLE:+!}"
    user: "1000:100"
    init: true
    ports:
      - "${PORT}:80"
      - 6881:6881
      - 6881:6881/udp
      - {target: 5000-5002, published: 15000-15002, protocol: udp, host_ip: 127.0.0.1}
    volumes:
      - ./data:/data
      - ./site.conf:/etc/site.conf:ro
      - /srv/photos:/photos:ro
      - {type: tmpfs, target: /cache, tmpfs: {size: 64m}}
    secrets: [api_key]
    devices: ["/dev/ttyUSB0:/dev/ttyACM0"]
    cap_add: [cap_net_raw]
    deploy: {resources: {limits: {memory: 512m, cpus: "0.5"}}}
    stop_signal: SIGINT
    stop_grace_period: 1m30s
    depends_on:
      own_db: {condition: service_healthy}
      permissions: {condition: service_completed_successfully}
    labels: [a=b]
    enviroment: {A: b}
  permissions:
    image: busybox:1
    command: [chown, -R, "1000:100", /data]
    volumes: [./data:/data]
  own_db:
    image: postgres:17
    container_name: database
    environment: ["POSTGRES_PASSWORD=${DB_PASSWORD}"]
    volumes: ["db:/var/lib/postgresql/data"]
    healthcheck: {test: pg_isready -U $$POSTGRES_USER, start_period: 10m}
  worker:
    extends: {file: common.yaml, service: base}
    environment: [QUEUE=slow]
    depends_on: [web]
  debug:
    image: busybox:1
    profiles: [debug]

volumes:
  db:

secrets:
  api_key: {environment: API_KEY}
