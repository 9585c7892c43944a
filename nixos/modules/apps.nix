# The options of each app: those that the owner declares, and those that the agent generates.
{
  config,
  lib,
  options,
  ...
}:
let
  cfg = config.bloud;
  inherit (lib) mkOption types;

  app.options = {
    enable = lib.mkEnableOption "this app";
    port = mkOption {
      type = types.nullOr types.port;
      default = null;
      description = "The port on loopback that the agent gave it.";
    };
    settings = mkOption {
      type = types.attrsOf (types.coercedTo (types.either types.int types.bool) builtins.toJSON types.str);
      default = { };
      description = "Values for the `options` in its metadata. Never put a secret here.";
    };
  };

  field = type: default: description: mkOption { inherit type default description; };
  generated.options = {
    units = field (types.attrsOf types.str) { } "The text of each of its units, by name.";
    origin = field types.str "" "The scheme, host and port at which browsers find it.";
    networks = field (types.listOf types.str) [ ] "The networks that its main container starts on.";
    tcpPorts = field (types.listOf types.port) [ ] "The TCP ports that other machines may reach.";
    udpPorts = field (types.listOf types.port) [ ] "The UDP ports that other machines may reach.";
    databaseUser = field (types.nullOr types.str) null "Its role in PostgreSQL.";
  };

  # The apps as they would be without the agent's file, which modules/runtime.nix reads.
  declared =
    let
      isByHand = definition: definition.file != toString ./runtime.nix;
      option = options.bloud.apps;
      definitions = lib.filter isByHand option.definitionsWithLocations;
      merged = lib.modules.mergeDefinitions option.loc option.type definitions;
    in
    lib.filterAttrs (_: app: app.enable or false) (merged.optionalValue.value or { });

  assignments = app: lib.mapAttrsToList (key: value: "${key}=${value}") (app.settings or { });
  install = lib.escapeShellArgs (
    lib.attrNames declared
    ++ lib.concatLists (
      lib.mapAttrsToList (name: app: map (one: "--set=${name}.${one}") (assignments app)) declared
    )
  );

  ofAll = key: lib.concatMap (app: app.${key}) (lib.attrValues cfg.generated);
in
{
  options.bloud = {
    apps = mkOption {
      # Not `attrsOf`, below which an app's module could declare no options of its own.
      type = types.submodule { freeformType = types.attrsOf (types.submodule app); };
      default = { };
      example.miniflux = {
        enable = true;
        settings.refreshMinutes = 30;
      };
      description = "Apps by name. The agent installs those that are enabled here.";
    };

    generated = mkOption {
      type = types.attrsOf (types.submodule generated);
      default = { };
      internal = true;
      description = "What the agent worked out for each installed app.";
    };
  };

  config = lib.mkIf cfg.enable {
    # Not in /etc/systemd/user, where every user's manager would read what the agent wrote, and
    # where a switch would start and stop apps in no order. The agent links to them.
    environment.etc = lib.concatMapAttrs (
      _: app: lib.mapAttrs' (name: text: lib.nameValuePair "bloud/units/${name}" { inherit text; }) app.units
    ) cfg.generated;

    networking.firewall = lib.mkIf cfg.openFirewall {
      allowedTCPPorts = ofAll "tcpPorts";
      allowedUDPPorts = ofAll "udpPorts";
    };

    # It depends on nothing that the agent generates, so the rebuild that it causes does not repeat it.
    systemd.user.services.bloud-declared = lib.mkIf (declared != { }) {
      description = "Install the apps that the system declares";
      wantedBy = [ "default.target" ];
      wants = [ "bloud.service" ];
      after = [ "bloud.service" ];
      unitConfig.ConditionUser = cfg.user;
      path = [ "/run/current-system/sw" ];
      serviceConfig.RemainAfterExit = true;
      script = ''
        until bloud operations >/dev/null 2>&1; do sleep 1; done
        bloud install --yes ${install}
      '';
    };
  };
}
