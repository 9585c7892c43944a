# The machine of the VM tests. It has no network, so it brings images made from nixpkgs.
{ pkgs, modulesPath, ... }:
let
  inherit (pkgs) lib;
  traefik = lib.findFirst (lib.hasPrefix "image: ") null (
    lib.splitString "\n" (builtins.readFile ../../apps/traefik/metadata.yaml)
  );

  image =
    reference: config:
    let
      parts = lib.splitString ":" reference;
    in
    pkgs.dockerTools.buildImage {
      name = lib.head parts;
      tag = lib.last parts;
      inherit config;
    };

  images = [
    (image (lib.removePrefix "image: " traefik) { Entrypoint = [ (lib.getExe pkgs.traefik) ]; })
    (image "localhost/hello:1" {
      Entrypoint = [
        "${pkgs.busybox}/bin/httpd"
        "-f"
        "-p"
        "8000"
        "-h"
        (pkgs.writeTextDir "index.html" "Hello from the app")
      ];
    })
  ];
in
{
  imports = [
    ../bloud.nix
    "${modulesPath}/testing/test-instrumentation.nix"
    "${modulesPath}/virtualisation/qemu-vm.nix"
  ];

  bloud.enable = true;
  bloud.name = "bloud.local";
  bloud.catalogs = [ ./vm-apps ];
  systemd.user.services.bloud.preStart = lib.concatMapStrings (one: ''
    /run/current-system/sw/bin/podman load --input ${one}
  '') images;
  systemd.user.services.bloud.serviceConfig.TimeoutStartSec = 600;

  # The test's driver starts the kernel itself, and nothing can be downloaded.
  boot.loader.grub.enable = false;
  system.switch.enable = true;
  system.activationScripts.profile = ''
    profile=/nix/var/nix/profiles/system
    if [[ ! -L $profile ]]; then
      mkdir -p "$(dirname $profile)"
      ln -s "$systemConfig" $profile-1-link
      ln -s system-1-link $profile
    fi
  '';
  nix.settings.substituters = lib.mkForce [ ];
  documentation.enable = false;
  virtualisation = {
    cores = 2;
    diskSize = 8192;
    memorySize = 3072;
    writableStoreUseTmpfs = false;
  };
}
