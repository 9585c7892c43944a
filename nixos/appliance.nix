# A machine that does nothing but run Bloud, on the disk that the installer made.
{ config, lib, ... }:
let
  inherit (lib) mkDefault mkOption types;
  inherit (config.bloud) machine;
  isUefi = machine.firmware == "uefi";

  partition =
    name:
    mkOption {
      type = types.str;
      default = "/dev/disk/by-partlabel/bloud-${name}";
      description = "The device of the partition `bloud-${name}`.";
    };
in
{
  imports = [ ./bloud.nix ];

  options.bloud.machine = {
    system = mkOption {
      type = types.enum [
        "x86_64-linux"
        "aarch64-linux"
      ];
      description = "The machine's platform.";
    };
    firmware = mkOption {
      type = types.enum [
        "uefi"
        "bios"
      ];
      description = "How it boots.";
    };
    disk = mkOption {
      type = types.str;
      description = "The disk that a BIOS boots from.";
    };
    encrypted = lib.mkEnableOption "LUKS on the root partition";
    partitions = lib.genAttrs [ "esp" "root" ] partition;
  };

  config = {
    nixpkgs.hostPlatform = machine.system;
    networking.hostName = mkDefault "bloud";
    bloud.enable = true;
    bloud.nixos.configuration = mkDefault "bloud";

    fileSystems."/" = {
      device = mkDefault (if machine.encrypted then "/dev/mapper/bloud-root" else machine.partitions.root);
      fsType = "ext4";
    };
    fileSystems."/boot" = {
      device = mkDefault machine.partitions.esp;
      fsType = "vfat";
      options = [ "umask=0077" ];
    };
    boot.initrd.luks.devices = lib.mkIf machine.encrypted {
      bloud-root.device = machine.partitions.root;
      bloud-root.allowDiscards = true;
    };

    boot.loader = {
      systemd-boot.enable = isUefi;
      systemd-boot.configurationLimit = mkDefault 20;
      efi.canTouchEfiVariables = mkDefault isUefi;
      grub.enable = !isUefi;
      grub.device = lib.mkIf (!isUefi) machine.disk;
      grub.configurationLimit = mkDefault 20;
    };

    hardware.enableRedistributableFirmware = mkDefault true;
    # Every app logs there.
    services.journald.extraConfig = mkDefault "SystemMaxUse=1G";
    zramSwap.enable = mkDefault true;

    # Each change of the apps is a generation. Only the manual makes one slow to build.
    documentation.nixos.enable = mkDefault false;
    nix.gc = {
      automatic = mkDefault true;
      dates = mkDefault "weekly";
      options = mkDefault "--delete-older-than 30d";
    };

    services.getty.helpLine = ''Open http://${config.bloud.name} or http://\4 in a browser.'';
  };
}
