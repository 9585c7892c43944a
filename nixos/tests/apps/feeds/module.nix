# An example with every parameter of mkPodmanApp.
{
  config,
  pkgs,
  lib,
  ...
}:
let
  mkPodmanApp = import ../../../lib/podman-app.nix {
    inherit config pkgs lib;
    appDir = ./.;
  };
in
mkPodmanApp {
  name = "feeds";
  description = "Miniflux";
  image = "miniflux/miniflux:2.3.3";
  port = 8085;
  containerPort = 8080;

  options = {
    adminUser = {
      default = "admin";
      description = "The first account's name.";
    };
    greeting = {
      default = "Hello";
      description = "What the app says first.";
    };
  };

  environment = cfg: {
    BASE_URL = "${cfg.externalHost}/embed/feeds";
    DATABASE_URL = "postgres://${cfg.postgresUser}@/feeds?host=/run/postgresql";
    RUN_MIGRATIONS = 1;
    ADMIN_USERNAME = cfg.adminUser;
    GREETING = cfg.greeting;
  };
  envFile = "/dev/null";

  dataDir = true;
  volumes = cfg: [
    "/run/postgresql:/run/postgresql:ro"
    "${cfg.appDataPath}/cache:/cache:z"
  ];

  database = "feeds";
  dependsOn = [ "postgres" ];
  waitFor = [
    {
      container = "apps-postgres";
      command = "pg_isready";
    }
  ];
  network = "apps-net";
  userns = "keep-id";

  extraServices = cfg: {
    feeds-seed = {
      description = "Seed the data of Feeds";
      before = [ "podman-feeds.service" ];
      wantedBy = [ "bloud-apps.target" ];
      partOf = [ "bloud-apps.target" ];
      serviceConfig = {
        Type = "oneshot";
        RemainAfterExit = true;
        ExecStart = pkgs.writeShellScript "feeds-seed" ''
          mkdir -p ${cfg.appDataPath}
          touch ${cfg.appDataPath}/seeded
        '';
      };
    };
  };

  extraConfig = cfg: { environment.etc."feeds.conf".text = cfg.appDataPath; };
}
