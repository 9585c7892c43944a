# An owner's settings: the apps in ./apps on offer, and two bundled ones declared by hand.
{
  imports = [ (import ../lib/import-apps.nix ./apps) ];

  bloud.apps = {
    feeds.greeting = "it's 100% $HOME";
    miniflux.enable = true;
    miniflux.settings.refreshMinutes = 30;
    radicale.enable = true;
  };
}
