{
  description = "A home server whose apps wire themselves together";

  inputs.nixpkgs.url = "github:NixOS/nixpkgs/nixos-26.11";

  outputs =
    { self, nixpkgs }:
    let
      inherit (nixpkgs) lib;
      forEachSystem =
        outputs:
        lib.genAttrs [ "x86_64-linux" "aarch64-linux" ] (
          system: outputs nixpkgs.legacyPackages.${system}
        );
    in
    {
      nixosModules = {
        default = ./nixos/bloud.nix;
        appliance = ./nixos/appliance.nix;
        container = ./nixos/container.nix;
      };

      lib.importApps = import ./nixos/lib/import-apps.nix;

      packages = forEachSystem (
        pkgs:
        let
          media = import ./nixos/media.nix { inherit self nixpkgs pkgs; };
        in
        rec {
          default = bloud;
          bloud = pkgs.callPackage ./nixos/packages/bloud.nix { };
          bloud-installer = bloud.override { program = "bloud-installer"; };
          iso = media.iso.config.system.build.isoImage;
          qcow2 = (media.disk "qcow2").config.system.build.image;
          raw = (media.disk "raw").config.system.build.image;
        }
      );

      devShells = forEachSystem (pkgs: {
        default = pkgs.mkShell {
          packages = with pkgs; [
            cargo
            clippy
            git
            nodejs
            openldap
            openssl
            postgresql
            restic
            rustc
            rustfmt
            shellcheck
          ];
        };
      });

      checks = forEachSystem (
        pkgs:
        lib.genAttrs [ "systemd" "nixos" ] (
          runtime: import ./nixos/tests/vm.nix { inherit self nixpkgs pkgs runtime; }
        )
      );
    };
}
