# mkPodmanApp: the NixOS module of an app with one container. docs/nixos.md lists the parameters.
{
  config,
  pkgs,
  lib,
  appDir ? null,
}:
{
  name,
  description,
  image,
  port ? null,
  containerPort ? port,
  options ? { },
  environment ? { },
  volumes ? [ ],
  dataDir ? false,
  database ? null,
  dependsOn ? [ ],
  waitFor ? [ ],
  network ? "apps-net",
  userns ? if network == "host" then null else "keep-id",
  envFile ? null,
  extraServices ? { },
  extraConfig ? { },
}:
let
  inherit (lib) mkOption optional types;
  mkPodmanService = import ./podman-service.nix { inherit pkgs lib; };

  own = config.bloud.apps.${name};
  # None until the agent installs an app that is declared by hand.
  generated = config.bloud.generated.${name} or null;

  cfg =
    own
    # An option that the metadata has too is set in Bloud.
    // builtins.intersectAttrs options (own.settings or { })
    // {
      externalHost = generated.origin;
      traefikPort = 80;
      configPath = config.bloud.dataDir;
      appDataPath = "${config.bloud.dataDir}/${name}";
      postgresUser = generated.databaseUser;
      authentikEnabled = config.bloud.generated ? authentik;
    };
  given = value: lib.toFunction value cfg;

  typeOf =
    value:
    {
      bool = types.bool;
      int = types.int;
      string = types.str;
    }
    .${builtins.typeOf value} or types.anything;
  declare = _: option: mkOption ({ type = typeOf (option.default or ""); } // option);

  services = given extraServices;
  comesFirst = _: service: lib.elem "podman-${name}.service" (service.before or [ ]);
  preparations = map (key: "${key}.service") (lib.attrNames (lib.filterAttrs comesFirst services));

  data = "${cfg.appDataPath}:${if dataDir == true then "/data" else dataDir}:z";
in
{
  options.bloud.apps.${name} = lib.mapAttrs declare options // {
    enable = lib.mkEnableOption description;
    port = mkOption {
      type = types.nullOr types.port;
      default = port;
      description = "The port on loopback that the agent gave it.";
    };
  };

  config = lib.mkIf (own.enable && generated != null) (
    lib.mkMerge [
      {
        assertions = [
          {
            assertion = appDir == null || builtins.pathExists (appDir + "/metadata.yaml");
            message = "The folder of ${name} has no metadata.yaml.";
          }
          {
            assertion = database == null || generated.databaseUser != null;
            message = "${name} asks for a database, so its metadata.yaml needs `database: true`.";
          }
        ];

        systemd.user.services =
          lib.mapAttrs (
            _: service:
            lib.mkMerge [
              service
              { unitConfig.ConditionUser = config.bloud.user; }
            ]
          ) services
          // {
            "podman-${name}" = mkPodmanService {
              inherit
                name
                image
                dependsOn
                waitFor
                network
                userns
                envFile
                ;
              ports = optional (own.port != null) "${toString own.port}:${
                toString (if containerPort == null then own.port else containerPort)
              }";
              environment = given environment;
              volumes = optional (dataDir != false) data ++ given volumes;
              extraRequires = preparations;
            };
          };
      }
      (given extraConfig)
    ]
  );
}
