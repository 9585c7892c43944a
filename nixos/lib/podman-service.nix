# mkPodmanService: a value for `systemd.user.services.podman-<name>` that runs one container.
{ pkgs, lib }:
{
  name,
  image,
  ports ? [ ],
  environment ? { },
  volumes ? [ ],
  network ? "apps-net",
  dependsOn ? [ ],
  waitFor ? [ ],
  extraAfter ? [ ],
  extraRequires ? [ ],
  userns ? null,
  envFile ? null,
}:
let
  inherit (lib) escapeShellArg escapeShellArgs optional;
  podman = "/run/current-system/sw/bin/podman";
  bloud = "/run/current-system/sw/bin/bloud";
  isOnHost = network == "host";

  container = lib.removePrefix "apps-";
  unit =
    dependency:
    if dependency == "apps-network" then
      "bloud-apps-network.service"
    else
      "podman-${container dependency}.service";
  required =
    lib.unique (map unit (dependsOn ++ optional (network == "apps-net") "apps-network"))
    ++ extraRequires;

  # With no registry in the name, Podman would ask which one is meant.
  namesRegistry = builtins.match "(localhost|[^/]*[.:][^/]*)/.*" image != null;
  fullImage = if namesRegistry then image else "docker.io/${image}";
  # A port that names no address is on loopback, behind the proxy and its sign-in.
  published = port: if lib.length (lib.splitString ":" port) == 2 then "127.0.0.1:${port}" else port;

  # PostgreSQL runs in a container, and gives each app a role, a password and a database. A module
  # that asks for the host's socket gets those instead.
  socket = "/run/postgresql";
  text = value: if lib.isBool value then lib.boolToString value else toString value;
  isSocketUrl = value: builtins.match "postgres(ql)?://.*[?&]host=${socket}.*" value != null;
  variables = lib.mapAttrs (_: text) environment;
  urls = lib.attrNames (lib.filterAttrs (_: isSocketUrl) variables);
  hosts = lib.attrNames (lib.filterAttrs (_: value: value == socket) variables);
  mounts = lib.filter (volume: !lib.hasPrefix "${socket}:" volume) volumes;

  arguments = [
    "--name=${name}"
    "--replace"
    "--rm"
    "--detach"
    "--cgroups=split"
    "--sdnotify=conmon"
    "--log-driver=passthrough"
    "--network=${network}"
  ]
  ++ lib.optionals (!isOnHost) (map (port: "--publish=${published port}") ports)
  ++ optional (userns != null) "--userns=${userns}"
  ++ map (volume: "--volume=${volume}") mounts
  ++ optional (envFile != null) "--env-file=${toString envFile}"
  ++ lib.mapAttrsToList (key: value: "--env=${key}=${value}") (removeAttrs variables (urls ++ hosts))
  ++ [ fullImage ];

  # A volume of the image that has no mount gets a folder in its app's, where backups find it.
  # A container that is no app's gets a named volume, which outlives it too.
  targets = map (volume: lib.removeSuffix "/" (lib.elemAt (lib.splitString ":" "${volume}:") 1)) mounts;
  # Bloud needs the mapping only to choose the owner of a new folder.
  isKnownMapping = builtins.match "keep-id(:uid=[0-9]+,gid=[0-9]+)?" (toString userns) != null;
  described = optional isKnownMapping "--userns=${userns}" ++ [ name fullImage ] ++ targets;
  imageVolumes = ''
    if [[ -v BLOUD_APP ]]; then
      kept=$(${bloud} keep-volumes "$BLOUD_APP" ${escapeShellArgs described})
      [[ -z $kept ]] || mapfile -t -O "''${#extra[@]}" extra <<<"$kept"
    else
      ${podman} image exists ${escapeShellArg fullImage} || ${podman} pull --quiet ${escapeShellArg fullImage}
      paths=$(${podman} image inspect --format '{{range $path, $_ := .Config.Volumes}}{{println $path}}{{end}}' ${escapeShellArg fullImage})
      while read -r path; do
        for target in "" ${escapeShellArgs targets}; do
          [[ ''${path%/} != "$target" ]] || continue 2
        done
        extra+=(--volume=${escapeShellArg "bloud-${name}"}"''${path//[^A-Za-z0-9]/_}:$path")
      done <<<"$paths"
    fi
  '';

  # Podman takes a variable with no value from its own environment, so no command line shows it.
  database = ''
    url=$(sed -n 's/^DATABASE_URL=//p' "$env_file")
    if ! [[ $url =~ ://([^:]+):([^@]+)@([^:]+):([0-9]+)/([^?]+) ]]; then
      echo ${escapeShellArg "${name} uses PostgreSQL, but its metadata has no database integration"} >&2
      exit 1
    fi
    give() { export "$1=$2" && extra+=("--env=$1"); }
    give PGUSER "''${BASH_REMATCH[1]}"
    give PGPASSWORD "''${BASH_REMATCH[2]}"
    give PGPORT "''${BASH_REMATCH[4]}"
    give PGDATABASE "''${BASH_REMATCH[5]}"
    ${lib.concatLines (map (key: ''give ${escapeShellArg key} "$url"'') urls)}
    ${lib.concatLines (map (key: ''give ${escapeShellArg key} "''${BASH_REMATCH[3]}"'') hosts)}
  '';

  # The variables are set in the unit of an app's main container only.
  launch = pkgs.writeShellScript "podman-${name}" ''
    set -eu
    extra=(--cidfile="$XDG_RUNTIME_DIR"/${escapeShellArg "bloud/${name}/container-id"})
    env_file=/dev/null
    if [[ -v BLOUD_FINGERPRINT ]]; then
      env_file=$BLOUD_DATA_DIR/${escapeShellArg "_agent/env/${name}.env"}
      extra+=(--env-file="$env_file" ${escapeShellArg "--label=bloud.app=${name}"})
      for one in ''${BLOUD_LIMITS-}; do extra+=("$one"); done
      ${lib.optionalString (!isOnHost) ''for one in $BLOUD_NETWORKS; do extra+=(--network="$one"); done''}
    fi
    ${imageVolumes}
    for source in ${escapeShellArgs (map (volume: lib.head (lib.splitString ":" volume)) mounts)}; do
      [[ $source != /* || -e $source ]] || mkdir -p "$source"
    done
    ${lib.optionalString (urls ++ hosts != [ ]) database}
    exec ${bloud} limit-log -- ${podman} run "''${extra[@]}" ${escapeShellArgs arguments}
  '';

  # systemd gives up when the start takes too long.
  await =
    check:
    pkgs.writeShellScript "await-${check.container}" ''
      until ${podman} exec ${escapeShellArg (container check.container)} sh -c ${escapeShellArg check.command}; do
        sleep 1
      done
    '';

  remove = "${podman} rm --force --ignore --volumes --time=30 --cidfile=%t/bloud/${name}/container-id";
in
{
  description = "Bloud container ${name}";
  bloudMounts = mounts;
  wantedBy = [ "bloud-apps.target" ];
  partOf = [ "bloud-apps.target" ];
  requires = required;
  after = required ++ extraAfter;
  startLimitIntervalSec = 0;
  serviceConfig = {
    Type = "notify";
    NotifyAccess = "all";
    Delegate = true;
    KillMode = "mixed";
    Restart = "always";
    RestartSec = 5;
    # The first start pulls the image.
    TimeoutStartSec = 1800;
    StandardOutput = "null";
    StandardError = "journal";
    SyslogIdentifier = "podman-${name}";
    RuntimeDirectory = "bloud/${name}";
    ExecStartPre = map await waitFor;
    # An empty value drops the command that the agent's unit has.
    ExecStart = [
      ""
      launch
    ];
    ExecStop = [
      ""
      remove
    ];
    ExecStopPost = [
      ""
      "-${remove}"
    ];
  };
}
