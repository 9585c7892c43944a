name: jellyfin
id: 6f0d1c53-0b0e-4f0b-9a57-2d3c8be1a7c4
displayName: Jellyfin
description: Streams your movies, shows and music to browsers, phones and TVs
category: media

port: 8096
image: docker.io/jellyfin/jellyfin:10.11.11
volumes:
  - config:/config
  - cache:/cache
  - $SHARED/media:/data:ro
devices:
  - path: /dev/dri
    optional: true
environment:
  JELLYFIN_PublishedServerUrl: "{{embedUrl}}"

secrets:
  adminPassword:
    description: The password of the administrator "Bloud setup"
provides:
  # Jellyfin makes up its API keys itself, so a consumer signs in with this and asks for one.
  apiKey: adminPassword

sso:
  strategy: ldap

routing:
  stripPrefix: false

# The configurator adds to this: Jellyfin is not healthy until its wizard is closed.
healthCheck:
  path: /health
  timeout: 300

configure:
  folders: [$SHARED/media/movies, $SHARED/media/shows, $SHARED/media/music]
  files:
    - path: config/config/network.xml
      format: xml
      set:
        NetworkConfiguration/BaseUrl: "{{embedPath}}"
        NetworkConfiguration/InternalHttpPort: 8096
    - path: config/plugins/configurations/LDAP-Auth.xml
      format: xml
      set:
        PluginConfiguration/LdapServer: "{{sso.ldapHost}}"
        PluginConfiguration/LdapPort: "{{sso.ldapPort}}"
        PluginConfiguration/UseSsl: false
        PluginConfiguration/UseStartTls: false
        PluginConfiguration/LdapBindUser: "{{sso.bindDn}}"
        PluginConfiguration/LdapBindPassword: "{{sso.bindPassword}}"
        PluginConfiguration/LdapBaseDn: "{{sso.baseDn}}"
        PluginConfiguration/LdapSearchFilter: (objectClass=user)
        PluginConfiguration/LdapAdminFilter: "(memberOf=cn=admins,ou=groups,{{sso.baseDn}})"
        PluginConfiguration/LdapSearchAttributes: cn
        PluginConfiguration/LdapUsernameAttribute: cn
        PluginConfiguration/LdapUidAttribute: upn
      defaults:
        PluginConfiguration/CreateUsersFromLdap: true
        PluginConfiguration/EnableAllFolders: true

backup:
  caches: [cache]

update:
  untouched: [cache]
