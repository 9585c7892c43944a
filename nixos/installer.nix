# The ISO: a live system that serves the installer at http://bloud.local.
{ source }:
{
  config,
  lib,
  modulesPath,
  pkgs,
  ...
}:
let
  bloud = pkgs.callPackage ./packages/bloud.nix { };
  installer = bloud.override { program = "bloud-installer"; };
in
{
  imports = [ "${modulesPath}/installer/cd-dvd/installation-cd-minimal.nix" ];

  image.baseName = lib.mkForce "bloud-${bloud.version}-${pkgs.stdenv.hostPlatform.system}";
  # The installer knows the boot medium by it.
  isoImage.volumeID = "bloud";
  # nixos-install copies Bloud from here, where it would otherwise compile it.
  isoImage.storeContents = [ bloud ];
  # The installer makes no pool, and ZFS would hold the kernel back.
  boot.supportedFilesystems.zfs = lib.mkForce false;

  networking.hostName = "bloud";
  networking.firewall.allowedTCPPorts = [ 80 ];
  services.avahi = {
    enable = true;
    publish.enable = true;
    publish.addresses = true;
  };
  services.getty.helpLine = lib.mkAfter ''

    To install Bloud, open http://bloud.local or http://\4 in a browser.
  '';

  nix.settings.experimental-features = [
    "nix-command"
    "flakes"
  ];

  systemd.services.bloud-installer = {
    description = "Bloud installer";
    wantedBy = [ "multi-user.target" ];
    after = [ "network.target" ];
    environment.HOME = "/root";
    path = with pkgs; [
      config.nix.package
      cryptsetup
      dosfstools
      e2fsprogs
      lvm2.bin
      mdadm
      nixos-install-tools
      util-linux
    ];
    serviceConfig = {
      ExecStart = "${lib.getExe installer} --listen 0.0.0.0:80 --flake ${source}";
      Restart = "on-failure";
    };
  };
}
