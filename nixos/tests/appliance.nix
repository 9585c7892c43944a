# What has to hold for an encrypted UEFI appliance with every bundled app.
{ config, pkgs, ... }:
let
  inherit (pkgs) lib;
  inherit (config.networking) firewall;
  agent = config.systemd.user.units."bloud.service".text;
in
{
  "the appliance has no warning" = config.warnings == [ ];
  "the agent runs the nixos runtime at bloud.local, for one user" = lib.all (
    part: lib.hasInfix part agent
  ) [ "--runtime=nixos" "--name=bloud.local" "ConditionUser=bloud" ];
  "the user lingers and has subordinate ids" =
    config.users.users.bloud.linger && config.users.users.bloud.autoSubUidGidRange;
  "no unit of the agent's is offered to other users" =
    !lib.any (lib.hasPrefix "podman-miniflux") (lib.attrNames config.systemd.user.units);
  "the proxy's and the public ports are open, and no app's own" =
    lib.all (port: lib.elem port firewall.allowedTCPPorts) [ 53 80 443 6881 22000 ]
    && lib.all (port: lib.elem port firewall.allowedUDPPorts) [ 53 5353 6881 21027 ]
    && !lib.elem config.bloud.apps.miniflux.port firewall.allowedTCPPorts;
  "what the agent installed is not taken for declared" =
    !config.systemd.user.services ? bloud-declared;
  "the appliance mounts and unlocks the partitions that the installer made" =
    config.boot.initrd.luks.devices.bloud-root.device == "/dev/disk/by-partuuid/2"
    && config.fileSystems."/".device == "/dev/mapper/bloud-root"
    && config.fileSystems."/boot".device == "/dev/disk/by-partuuid/1";
}
