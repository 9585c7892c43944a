# What joins the services of an app's module.nix to the agent.
#
# The agent writes a unit for every app, with its providers, hooks and stamps. A module's service of
# the same name becomes a drop-in to that unit, and so only has to say how the container is run.
{
  config,
  lib,
  pkgs,
  ...
}:
let
  cfg = config.bloud;
  appOf = lib.removePrefix "podman-";
  isOfApp = name: lib.hasPrefix "podman-" name && cfg.apps ? ${appOf name};
  # The app of a further container is the one whose name its own begins with, the longest first.
  ownerOf =
    name:
    lib.findFirst (
      app: lib.hasPrefix "podman-${app}-" name || lib.hasPrefix "podman-${app}_" name
    ) null (lib.reverseList (lib.attrNames cfg.generated));
  ofApps = lib.filter isOfApp (lib.attrNames config.systemd.user.services);

  extension =
    { name, config, ... }:
    let
      app = appOf name;
      owner = if isOfApp name || config.bloudMounts == null then null else ownerOf name;
    in
    {
      options.bloudMounts = lib.mkOption {
        type = lib.types.nullOr (lib.types.listOf lib.types.str);
        default = null;
        internal = true;
        description = "The volumes of the service's container, if mkPodmanService made it.";
      };

      config = lib.mkIf cfg.enable (
        lib.mkMerge [
          (lib.mkIf (isOfApp name || lib.elem "bloud-apps.target" (config.wantedBy ++ config.partOf)) {
            unitConfig.ConditionUser = cfg.user;
            path = [
              "/run/wrappers"
              "/run/current-system/sw"
            ];
          })
          # It stops and starts with its app, so that no backup or restore finds it writing.
          (lib.mkIf (owner != null) {
            environment.BLOUD_APP = owner;
            wantedBy = lib.mkForce [ "podman-${owner}.service" ];
            partOf = [ "podman-${owner}.service" ];
          })
          (lib.mkIf (isOfApp name) {
            environment.BLOUD_APP = app;
            overrideStrategy = "asDropin";
            wantedBy = lib.mkForce [ ];
            partOf = lib.mkForce [ ];
            environment.BLOUD_NETWORKS = toString (cfg.generated.${app}.networks or [ ]);
            # The agent restarts an app whose copy differs from the system's.
            serviceConfig.ExecStartPre = [
              "${pkgs.coreutils}/bin/cp /etc/bloud/modules/${app} %t/bloud/${app}/module"
            ];
          })
        ]
      );
    };

  # The agent reads these, so that an app waits for a folder or a disk that its module mounts.
  mountsOf =
    app:
    lib.concatMap (service: lib.defaultTo [ ] service.bloudMounts) (
      lib.filter (service: service.environment.BLOUD_APP or null == app) (
        lib.attrValues config.systemd.user.services
      )
    );

  # The image that the agent names for an app whose metadata has none.
  needsModule =
    name: app: lib.hasInfix " localhost/module.nix:0" (app.units."podman-${name}.service" or "");
in
{
  options.systemd.user.services = lib.mkOption {
    type = lib.types.attrsOf (lib.types.submodule extension);
  };

  config = lib.mkIf cfg.enable {
    assertions =
      lib.mapAttrsToList (name: app: {
        assertion = needsModule name app -> lib.elem "podman-${name}" ofApps;
        message = "${name} is defined by its module.nix, which this system does not import.";
      }) cfg.generated
      ++ map (name: {
        assertion = cfg.nixos.flake != null;
        message = "A module can define ${name}.service only if bloud.nixos.flake is set.";
      }) ofApps;

    environment.etc =
      lib.genAttrs' ofApps (
        name:
        lib.nameValuePair "bloud/modules/${appOf name}" {
          inherit (config.systemd.user.units."${name}.service") text;
        }
      )
      // lib.genAttrs' (lib.attrNames cfg.generated) (
        app:
        lib.nameValuePair "bloud/mounts/${app}" {
          enable = mountsOf app != [ ];
          text = lib.concatLines (mountsOf app);
        }
      );

    systemd.user.targets.bloud-apps = {
      description = "Services of Bloud's apps";
      wantedBy = [ "default.target" ];
      unitConfig.ConditionUser = cfg.user;
    };

    systemd.user.services.bloud-apps-network = {
      description = "The Podman network of apps' modules";
      unitConfig.ConditionUser = cfg.user;
      serviceConfig = {
        Type = "oneshot";
        RemainAfterExit = true;
        ExecStart = "/run/current-system/sw/bin/podman network create --ignore --opt=isolate=strict apps-net";
      };
    };
  };
}
