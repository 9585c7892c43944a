# One of the workspace's programs, with the dashboard inside.
{
  lib,
  callPackage,
  installShellFiles,
  rustPlatform,
  stdenv,
  program ? "bloud",
}:
let
  root = ../..;
  unused = [
    ".git"
    "flake.lock"
    "flake.nix"
    "nixos"
    "node_modules"
    "target"
    "web/node_modules"
  ];
in
rustPlatform.buildRustPackage {
  pname = program;
  inherit ((lib.importTOML ../../Cargo.toml).workspace.package) version;

  # Named by its content, so that a copy in another flake gives the package that is already built.
  src = lib.fileset.toSource {
    inherit root;
    fileset = lib.fileset.difference root (
      lib.fileset.unions (map (name: lib.fileset.maybeMissing (root + "/${name}")) unused)
    );
  };
  cargoLock.lockFileContents = builtins.readFile ../../Cargo.lock;
  cargoBuildFlags = [ "--package=${program}" ];
  env.BLOUD_WEB_DIST = callPackage ./dashboard.nix { };

  # The tests need programs and ports that a build does not have. The flake's checks run the result.
  doCheck = false;

  nativeBuildInputs = [ installShellFiles ];
  postInstall =
    lib.optionalString (program == "bloud" && stdenv.buildPlatform.canExecute stdenv.hostPlatform)
      ''
        installShellCompletion --cmd bloud \
          --bash <($out/bin/bloud completions bash) \
          --fish <($out/bin/bloud completions fish) \
          --zsh <($out/bin/bloud completions zsh)
      '';

  meta = {
    description = "Home server whose apps wire themselves together";
    license = lib.licenses.agpl3Only;
    mainProgram = program;
    platforms = lib.platforms.linux;
  };
}
