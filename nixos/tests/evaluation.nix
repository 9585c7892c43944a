# The flake that `./bloud test nix` evaluates. scripts/nix.sh makes the folders of its inputs.
{
  inputs = {
    nixpkgs.url = "github:NixOS/nixpkgs/nixos-26.11";
    bloud.url = "path:./bloud";
    bloud.inputs.nixpkgs.follows = "nixpkgs";
    appliance.url = "path:./appliance";
    appliance.inputs.nixpkgs.follows = "nixpkgs";
    modules.url = "path:./modules";
    modules.inputs.nixpkgs.follows = "nixpkgs";
    image.url = "path:./image";
    image.inputs.nixpkgs.follows = "nixpkgs";
  };

  outputs =
    { nixpkgs, bloud, ... }@inputs:
    let
      inherit (nixpkgs) lib;
      appliance = inputs.appliance.nixosConfigurations.bloud;
      modules = inputs.modules.nixosConfigurations.bloud;

      containerHost = lib.nixosSystem {
        modules = [
          bloud.nixosModules.container
          {
            containers.bloud.hostBridge = "br0";
            nixpkgs.hostPlatform = "x86_64-linux";
            boot.loader.grub.device = "/dev/vda";
            fileSystems."/".device = "/dev/vda1";
            fileSystems."/".fsType = "ext4";
            system.stateVersion = "26.11";
          }
        ];
      };

      systems = {
        "the appliance with all apps" = appliance;
        "a BIOS appliance with apps written as modules" = modules;
        "an ARM64 disk image's own rebuild" = inputs.image.nixosConfigurations.bloud;
        "a host with Bloud in a container" = containerHost;
      };

      outputs = [
        "packages.x86_64-linux.iso"
        "packages.x86_64-linux.qcow2"
        "packages.aarch64-linux.iso"
        "packages.aarch64-linux.raw"
        "devShells.x86_64-linux.default"
        "checks.x86_64-linux.systemd"
        "checks.x86_64-linux.nixos"
      ];

      announce = name: derivation: builtins.trace "evaluating ${name}" derivation.drvPath;
    in
    {
      report = {
        derivations = lib.mapAttrs announce (
          lib.mapAttrs (_: system: system.config.system.build.toplevel) systems
          // lib.genAttrs outputs (path: lib.getAttrFromPath (lib.splitString "." path) bloud)
        );

        claims =
          import ./bloud/nixos/tests/appliance.nix appliance
          // import ./bloud/nixos/tests/modules.nix modules
          // {
            "an installed system has the flake's own package, and so does not compile it again" =
              appliance.config.bloud.package.drvPath == bloud.packages.x86_64-linux.bloud.drvPath;
          };

        units = lib.mapAttrs (_: file: file.text) (
          lib.filterAttrs (name: _: lib.hasPrefix "bloud/units/" name) appliance.config.environment.etc
        );
      };
    };
}
