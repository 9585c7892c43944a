# For the host of a declarative container named `bloud`, with Bloud inside. Give it addresses, or a
# bridge. The host builds its system, so the agent in it writes its units itself.
{
  containers.bloud = {
    autoStart = true;
    privateNetwork = true;
    # Rootless Podman's networks.
    enableTun = true;
    extraFlags = [
      "--system-call-filter=@keyring"
      "--system-call-filter=bpf"
    ];
    config =
      { lib, ... }:
      {
        imports = [ ./bloud.nix ];
        bloud.enable = true;
        system.stateVersion = lib.mkDefault "26.11";
        # systemd-nspawn copies the mode of the host's node, which may be 0600.
        systemd.tmpfiles.rules = [ "z /dev/net/tun 0666 - - -" ];
      };
  };
}
