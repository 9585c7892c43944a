# Your own settings. Apply them with: nixos-rebuild switch --flake path:/etc/nixos#bloud
{
  # No account has a password, so this is the only way to a shell: anyone at the keyboard is root.
  services.getty.autologinUser = "root";

  # services.openssh.enable = true;
  # users.users.root.openssh.authorizedKeys.keys = [ "ssh-ed25519 ..." ];

  system.stateVersion = "26.11";
}
