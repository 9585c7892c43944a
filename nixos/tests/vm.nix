# Boots a machine, makes the first account, installs an app and rolls that back, on one runtime.
{
  self,
  nixpkgs,
  pkgs,
  runtime,
}:
let
  inherit (pkgs) lib;
  isNixos = runtime == "nixos";

  # The same machine, for it to rebuild itself from.
  flake = pkgs.writeTextDir "flake.nix" ''
    {
      inputs.nixpkgs.url = "path:${nixpkgs}";
      inputs.bloud = { url = "path:${self}"; flake = false; };
      outputs = { self, nixpkgs, bloud }: {
        nixosConfigurations.machine = nixpkgs.lib.nixosSystem {
          modules = [
            "''${bloud}/nixos/tests/machine.nix"
            {
              nixpkgs.hostPlatform = "${pkgs.stdenv.hostPlatform.system}";
              networking.hostName = "machine";
              bloud.nixos.flake = self;
            }
          ];
        };
      };
    }
  '';
in
pkgs.testers.runNixOSTest {
  name = "bloud-${runtime}";

  nodes.machine = {
    imports = [ ./machine.nix ];
    bloud.nixos = lib.mkIf isNixos {
      inherit flake;
      appsFile = null;
    };
    system.includeBuildDependencies = isNixos;
  };

  testScript = ''
    import json

    def curl(path, options=""):
        return f"curl --fail --silent --location --header 'Host: bloud.local' {options} http://127.0.0.1{path}"

    def system():
        return machine.succeed("realpath /run/current-system")

    with subtest("boot"):
        machine.wait_for_unit("bloud.service", "bloud")
        machine.wait_until_succeeds(curl("/api/health"), timeout=1800)

    with subtest("set up"):
        token = machine.succeed("bloud setup-link").strip().split("token=")[1]
        account = json.dumps({"username": "owner", "password": "a long password", "token": token})
        machine.succeed(curl("/api/setup/create-user", f"--json '{account}'"))
        assert not json.loads(machine.succeed(curl("/api/setup/status")))["setupRequired"]

    with subtest("install"):
        before = system()
        machine.succeed("bloud install hello --yes")
        apps = json.loads(machine.succeed("bloud status --json"))["apps"]
        url = next(app["url"] for app in apps if app["name"] == "hello").rstrip("/")
        fetch = f"curl --fail --silent --connect-to ::127.0.0.1: {url}/"
        assert "Hello from the app" in machine.succeed(fetch)
        assert (system() != before) == ${if isNixos then "True" else "False"}

    with subtest("roll back"):
        machine.succeed("bloud rollback --yes")
        machine.fail(fetch)
        assert system() == before
  '';
}
