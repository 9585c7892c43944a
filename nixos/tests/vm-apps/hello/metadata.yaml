name: hello
displayName: Hello
description: Serves one page
category: productivity
image: localhost/hello:1
port: 8090
containerPort: 8000
sso: {strategy: none}
healthCheck: {path: /}
