# The build of web/.
#
# The lockfile names no registry, and `importNpmLock` needs one. So npm fetches each package from
# its own default, and Nix holds the result to the lockfile's hash.
{
  lib,
  cacert,
  nodejs,
  runCommand,
  stdenvNoCC,
}:
let
  here = {
    inherit (stdenvNoCC.buildPlatform.node) arch;
    os = "linux";
    libc = "glibc";
  };
  allows = value: allowed: lib.elem value (lib.toList allowed);
  isNeeded =
    path: package:
    path != ""
    && !(package.dev or false)
    # The pinned Node is linked for other distributions.
    && !lib.hasPrefix "node_modules/node-linux-" path
    && allows here.arch (package.cpu or here.arch)
    && allows here.os (package.os or here.os)
    && allows here.libc (package.libc or here.libc);

  fetch =
    path: package:
    let
      name = package.name or (lib.last (lib.splitString "node_modules/" path));
    in
    runCommand (lib.strings.sanitizeDerivationName "${name}-${package.version}.tgz")
      {
        nativeBuildInputs = [
          cacert
          nodejs
        ];
        impureEnvVars = lib.fetchers.proxyImpureEnvVars ++ [ "NPM_CONFIG_REGISTRY" ];
        outputHash = package.integrity;
      }
      ''
        HOME=$TMPDIR npm pack --ignore-scripts ${lib.escapeShellArg "${name}@${package.version}"}
        mv ./*.tgz "$out"
      '';

  unpack = path: package: ''
    mkdir -p ${path}
    tar --extract --strip-components=1 --directory=${path} --file=${fetch path package}
  '';

  packages = lib.filterAttrs isNeeded (lib.importJSON ../../web/package-lock.json).packages;
in
stdenvNoCC.mkDerivation {
  name = "bloud-dashboard";
  src = lib.fileset.toSource {
    root = ../../web;
    fileset = lib.fileset.difference ../../web (lib.fileset.maybeMissing ../../web/node_modules);
  };
  nativeBuildInputs = [ nodejs ];
  configurePhase = lib.concatStrings (lib.mapAttrsToList unpack packages);
  buildPhase = "node node_modules/vite/bin/vite.js build --outDir $out";
  dontInstall = true;
  dontFixup = true;
  passthru = { inherit packages; };
}
