version: 0.1
log:
  level: error
  accesslog: {disabled: true}
storage:
  filesystem: {rootdirectory: /sandbox/registry}
  maintenance:
    readonly: {enabled: true}
    uploadpurging: {enabled: false}
http:
  addr: 127.0.0.1:5999
