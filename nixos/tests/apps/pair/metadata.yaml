name: pair
displayName: Pair
description: Two containers, written with mkPodmanService
category: productivity
port: 8086

healthCheck:
  path: /.web/
