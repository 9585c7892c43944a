# The hardware of a disk image, which may be started in a virtual machine or written to any disk.
{ lib, modulesPath, ... }:
{
  imports = [
    "${modulesPath}/profiles/qemu-guest.nix"
    "${modulesPath}/virtualisation/disk-image.nix"
  ];
  hardware.enableAllHardware = true;
  boot.loader.efi.canTouchEfiVariables = false;
  # In MiB. The root partition grows to fill a larger disk.
  virtualisation.diskSize = lib.mkDefault 16384;
}
