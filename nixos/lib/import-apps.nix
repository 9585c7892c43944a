# importApps FOLDER: a module that offers the apps in a folder, and imports each one's module.nix.
# A module gets mkPodmanApp, mkBloudApp and mkPodmanService as arguments if it names them.
folder:
{ lib, ... }:
let
  withHelpers =
    appDir:
    let
      file = appDir + "/module.nix";
      module = lib.toFunction (import file);
    in
    {
      _file = toString file;
      imports = [
        (
          {
            config,
            lib,
            pkgs,
            utils,
            ...
          }@arguments:
          let
            mkPodmanApp = import ./podman-app.nix {
              inherit
                config
                pkgs
                lib
                appDir
                ;
            };
            helpers = {
              inherit mkPodmanApp;
              mkBloudApp = mkPodmanApp;
              mkPodmanService = import ./podman-service.nix { inherit pkgs lib; };
            };
          in
          module (arguments // helpers)
        )
      ];
    };
  folders = lib.mapAttrsToList (name: _: folder + "/${name}") (
    lib.filterAttrs (_: type: type == "directory") (builtins.readDir folder)
  );
in
{
  imports = map withHelpers (lib.filter (one: builtins.pathExists (one + "/module.nix")) folders);
  bloud.catalogs = [ folder ];
}
