# An example of a module that declares its own options and services.
{
  config,
  lib,
  mkPodmanService,
  ...
}:
let
  cfg = config.bloud.apps.pair;
in
{
  options.bloud.apps.pair = {
    enable = lib.mkEnableOption "Pair";
    port = lib.mkOption {
      type = lib.types.int;
      default = 8086;
      description = "The port on the host.";
    };
  };

  config = lib.mkIf cfg.enable {
    systemd.user.services.podman-pair-helper = mkPodmanService {
      name = "pair-helper";
      image = "redis:8.2.2";
    };

    systemd.user.services.podman-pair = mkPodmanService {
      name = "pair";
      image = "ghcr.io/kozea/radicale:3.7.8";
      ports = [ "${toString cfg.port}:5232" ];
      environment.TZ = "UTC";
      volumes = [ "${config.bloud.dataDir}/pair:/data:z" ];
      network = "apps-net";
      dependsOn = [
        "apps-network"
        "pair-helper"
      ];
      waitFor = [
        {
          container = "pair-helper";
          command = "redis-cli ping";
        }
      ];
      extraAfter = [ "basic.target" ];
      extraRequires = [ "basic.target" ];
    };
  };
}
