# Bloud on any NixOS system: its user, Podman, the agent and the network. See docs/nixos.md.
{
  config,
  lib,
  pkgs,
  utils,
  ...
}:
let
  cfg = config.bloud;
  inherit (lib) mkDefault mkOption types;

  # Units name these paths, and so stay as they are when the system is updated.
  programs = "/run/current-system/sw/bin";

  # Hooks, timers and root's shell each bring a PATH of their own, so the binary carries its needs.
  bloud = pkgs.symlinkJoin {
    name = "bloud-${cfg.package.version}";
    paths = [ cfg.package ];
    nativeBuildInputs = [ pkgs.makeWrapper ];
    postBuild = ''
      wrapProgram $out/bin/bloud \
        --set-default BLOUD_DATA_DIR ${lib.escapeShellArg cfg.dataDir} \
        --prefix PATH : /run/wrappers/bin:${programs} \
        --suffix PATH : ${
          lib.makeBinPath (
            with pkgs;
            [
              coreutils
              curl
              findutils
              getent
              gitMinimal
              gnugrep
              openssh
              restic
              util-linux
            ]
          )
        }
    '';
  };

  bundledModules = lib.filter builtins.pathExists (
    lib.mapAttrsToList (name: _: ../apps + "/${name}/module.nix") (
      lib.filterAttrs (_: type: type == "directory") (builtins.readDir ../apps)
    )
  );
in
{
  imports = [
    ./modules/apps.nix
    ./modules/containers.nix
    ./modules/runtime.nix
  ]
  ++ bundledModules;

  options.bloud = {
    enable = lib.mkEnableOption "Bloud";

    package = mkOption {
      type = types.package;
      default = pkgs.callPackage ./packages/bloud.nix { };
      defaultText = lib.literalMD "built from the source that this module is in";
      description = "The package with the `bloud` binary.";
    };

    user = mkOption {
      type = types.str;
      default = "bloud";
      description = "The user who owns the apps. It is created unless it is declared elsewhere.";
    };

    dataDir = mkOption {
      type = types.externalPath;
      default = "${config.users.users.${cfg.user}.home}/.local/share/bloud";
      defaultText = "~/.local/share/bloud";
      description = "The folder with all data. The user must be able to create it, or own it.";
    };

    name = mkOption {
      type = types.str;
      default = "${lib.toLower config.networking.hostName}.local";
      defaultText = lib.literalExpression ''"''${config.networking.hostName}.local"'';
      description = "The host's name at the first start. After that, the owner changes it in Bloud.";
    };

    catalogs = mkOption {
      type = types.listOf types.path;
      default = [ ];
      description = "Folders of apps that are laid over the bundled ones, and trusted as those are.";
    };

    openFirewall = mkOption {
      type = types.bool;
      default = true;
      description = "Whether to open the proxy's ports, and those that apps declare public.";
    };
  };

  config = lib.mkIf cfg.enable {
    users.users.${cfg.user} = {
      isNormalUser = true;
      linger = true;
      # For apps that transcode.
      extraGroups = [
        "render"
        "video"
      ];
      autoSubUidGidRange = mkDefault true;
    };

    virtualisation.podman.enable = true;
    environment.systemPackages = [ bloud ];

    # The proxy and a DNS server are rootless containers, which can be given no capability.
    boot.kernel.sysctl."net.ipv4.ip_unprivileged_port_start" = mkDefault 53;

    networking.firewall = lib.mkIf cfg.openFirewall {
      allowedTCPPorts = [
        80
        443
      ];
      # The first apps' own origins. The `nixos` runtime opens any that follow.
      allowedTCPPortRanges = [
        {
          from = 18001;
          to = 18016;
        }
      ];
      allowedUDPPorts = [ 5353 ];
    };

    # The agent answers for Bloud's name. Avahi keeps the machine's own findable while it is down.
    services.avahi = {
      enable = mkDefault true;
      nssmdns4 = mkDefault true;
      publish.enable = mkDefault true;
      publish.addresses = mkDefault true;
    };

    systemd.targets.network-online.wantedBy = [ "multi-user.target" ];

    systemd.user.services.bloud = {
      description = "Bloud agent";
      wantedBy = [ "default.target" ];
      unitConfig = {
        ConditionUser = cfg.user;
        # Without an agent nothing can be repaired, so systemd never gives up on it.
        StartLimitIntervalSec = 0;
      };
      # The first start pulls the proxy's image, and a user's unit cannot be ordered after the system's.
      preStart = ''
        for _ in {1..60}; do
          systemctl --system --quiet is-active network-online.target && break
          sleep 1
        done
      '';
      serviceConfig = {
        ExecStart = utils.escapeSystemdExecArgs (
          [
            "${bloud}/bin/bloud"
            "serve"
            "--proxy-listen=0.0.0.0:80"
            "--name=${cfg.name}"
            "--program=${programs}/bloud"
            "--runtime=${if cfg.nixos.flake == null then "systemd" else "nixos"}"
          ]
          ++ map (folder: "--trusted-catalog=${
            builtins.path {
              path = folder;
              name = "bloud-catalog";
            }
          }") cfg.catalogs
        );
        Restart = "always";
        RestartSec = 1;
      };
    };
  };
}
