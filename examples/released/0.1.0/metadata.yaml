name: shelf
displayName: Shelf
description: An example whose configurator is a program
category: media

image: docker.io/library/busybox:1.37.0
command: [sh, -c, "trap exit TERM; httpd -f -p 8000 -h /data & wait"]
containerPort: 8000
port: 8101
dataDir: true

integrations:
  downloads:
    compatible:
      - app: qbittorrent

configurator:
  program: configure
