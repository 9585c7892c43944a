name: radicale
id: aae5d9ef-bcc7-4dca-8f37-1a3f683d258f
displayName: Radicale
description: Keeps your calendars and contacts, for every phone and computer
category: productivity

image: ghcr.io/kozea/radicale:3.7.8
port: 5232
userns: keep-id:uid=1000,gid=1000
volumes:
  - config:/etc/radicale:ro
  - data:/var/lib/radicale

configure:
  files:
    - path: config/config
      format: ini
      set:
        server/script_name: "{{embedPath}}"
        auth/type: ldap
        auth/ldap_uri: "{{sso.ldapUrl}}"
        auth/ldap_base: "{{sso.baseDn}}"
        auth/ldap_reader_dn: "{{sso.bindDn}}"
        auth/ldap_secret: "{{sso.bindPassword}}"
        auth/ldap_filter: (&(objectClass=user)(cn={0}))
        # The directory's spelling of the name, so that "Ada" and "ada" have the same collections.
        auth/ldap_user_attribute: cn
      defaults:
        # A client sends its password with each of many requests, and checking one is slow.
        auth/cache_logins: true
        rights/type: owner_only

# CalDAV and CardDAV clients have a password and no cookies.
sso:
  strategy: ldap

routing:
  stripPrefix: false
  absolutePaths:
    - rule: PathRegexp(`^/\.well-known/(caldav|carddav)/?$`)

healthCheck:
  path: /.web/
  interval: 1
  timeout: 120
