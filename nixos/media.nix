# The systems of the ISO and the disk images. Both leave a flake made from ./template in /etc/nixos.
{
  self,
  nixpkgs,
  pkgs,
}:
let
  inherit (nixpkgs) lib;
  inherit (pkgs.stdenv.hostPlatform) system;

  # Holds the installed system to the nixpkgs of its medium, for which Bloud is already built.
  # Nix adds the entry for ./bloud.
  lock = pkgs.writeText "flake.lock" (
    builtins.toJSON {
      version = 7;
      root = "root";
      nodes.root.inputs.nixpkgs = "nixpkgs";
      nodes.nixpkgs = rec {
        original = builtins.parseFlakeRef (import ./template/flake.nix).inputs.nixpkgs.url;
        locked = removeAttrs original [ "ref" ] // {
          inherit (nixpkgs) lastModified narHash rev;
        };
      };
    }
  );

  source = pkgs.runCommand "bloud-source" { } ''
    cp -r ${self} $out
    chmod -R u+w $out
    ${lib.optionalString (nixpkgs ? rev) "cp ${lock} $out/nixos/template/flake.lock"}
  '';

  machine = {
    inherit system;
    firmware = "uefi";
  };

  # What the installer would have left.
  flake = pkgs.runCommand "bloud-flake" { } ''
    cp -r ${source}/nixos/template $out
    chmod u+w $out
    cp -r ${source} $out/bloud
    echo ${lib.escapeShellArg (builtins.toJSON machine)} >$out/machine.json
    echo '{ imports = [ ./bloud/nixos/disk-image.nix ]; }' >$out/hardware-configuration.nix
  '';
in
{
  iso = lib.nixosSystem {
    modules = [
      (import ./installer.nix { inherit source; })
      { nixpkgs.hostPlatform = system; }
    ];
  };

  disk =
    format:
    lib.nixosSystem {
      modules = [
        ./appliance.nix
        ./disk-image.nix
        ./template/configuration.nix
        {
          image = {
            inherit format;
            baseName = "bloud-${system}";
          };
          bloud = {
            inherit machine;
            nixos.flake = flake;
            # To look for one would build the flake during evaluation.
            nixos.appsFile = null;
          };
          system.activationScripts.bloud-flake = lib.stringAfter [ "etc" ] ''
            if [[ ! -e /etc/nixos/flake.nix ]]; then
              cp -rT ${flake} /etc/nixos
              chmod -R u+w /etc/nixos
            fi
          '';
        }
      ];
    };
}
