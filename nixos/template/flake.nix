{
  description = "This machine";

  inputs = {
    nixpkgs.url = "github:NixOS/nixpkgs/nixos-26.11";
    # The copy that was installed. Name a repository instead, and updates bring new versions of Bloud.
    bloud.url = "path:./bloud";
    bloud.inputs.nixpkgs.follows = "nixpkgs";
  };

  outputs =
    {
      self,
      nixpkgs,
      bloud,
    }:
    {
      nixosConfigurations.bloud = nixpkgs.lib.nixosSystem {
        modules = [
          bloud.nixosModules.appliance
          ./configuration.nix
          ./hardware-configuration.nix
          {
            bloud.machine = nixpkgs.lib.importJSON ./machine.json;
            bloud.nixos.flake = self;
          }
        ];
      };
    };
}
