# What has to hold for the system of ./declared.nix.
{ config, pkgs, ... }:
let
  inherit (pkgs) lib;
  inherit (config.systemd.user) services;
  launch = name: (lib.last services."podman-${name}".serviceConfig.ExecStart).text;
  has = text: lib.all (part: lib.hasInfix part text);
in
{
  "a module's service is a drop-in to the agent's unit, which has the hooks" =
    services.podman-feeds.overrideStrategy == "asDropin"
    && services.podman-feeds.wantedBy == [ ]
    && has config.environment.etc."bloud/units/podman-feeds.service".text [
      "bloud configure static feeds"
      "bloud configure dynamic feeds"
      "Requires=podman-postgres.service"
    ];
  "a module's container has its settings, on the port that the agent chose" = has (launch "feeds") [
    "--publish=127.0.0.1:${toString config.bloud.apps.feeds.port}:8080"
    "--volume=/home/bloud/.local/share/bloud/feeds:/data:z"
    "--env=BASE_URL=http://localhost:8080/embed/feeds"
    "--env=ADMIN_USERNAME=reader"
    "--userns=keep-id"
    "bloud limit-log -- "
    "bloud keep-volumes \"$BLOUD_APP\" ${lib.escapeShellArg "--userns=keep-id"} feeds docker.io/miniflux/miniflux:2.3.3 /data"
    (lib.escapeShellArg "--env=GREETING=it's 100% $HOME")
    "docker.io/miniflux/miniflux:2.3.3"
  ]
  && config.bloud.apps.feeds.port != config.bloud.apps.miniflux.port;
  "a module's app reaches its database over its link, in place of the host's socket" =
    services.podman-feeds.environment.BLOUD_NETWORKS == "bloud-feeds bloud-feeds_postgres"
    && has (launch "feeds") [ ''give DATABASE_URL "$url"'' ]
    && !lib.hasInfix "/run/postgresql" (launch "feeds");
  "a module's extra service comes first, for one user, and its extra configuration applies" =
    lib.elem "feeds-seed.service" services.podman-feeds.requires
    && services.feeds-seed.unitConfig.ConditionUser == "bloud"
    && config.environment.etc ? "feeds.conf";
  "a second container is a unit of its own" =
    services.podman-pair-helper.overrideStrategy != "asDropin"
    && services.podman-pair-helper.unitConfig.ConditionUser == "bloud"
    && lib.elem "podman-pair-helper.service" services.podman-pair.requires;
  "both containers keep their images' volumes in the app's folder, and stop with it" =
    services.podman-pair.environment.BLOUD_APP == "pair"
    && services.podman-pair-helper.environment.BLOUD_APP == "pair"
    && services.podman-pair-helper.wantedBy == [ "podman-pair.service" ]
    && lib.elem "podman-pair.service" services.podman-pair-helper.partOf;
  "the agent is told what a module mounts" =
    config.environment.etc."bloud/mounts/pair".text == "/home/bloud/.local/share/bloud/pair:/data:z\n";
  "only the apps that are declared by hand are asked for" = has services.bloud-declared.script [
    "bloud install --yes ${lib.escapeShellArgs [ "miniflux" "radicale" "--set=miniflux.refreshMinutes=30" ]}\n"
  ];
}
