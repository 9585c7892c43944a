name: Real images

on:
  schedule:
    - cron: "23 4 * * 1"
  workflow_dispatch:
    inputs:
      apps:
        description: The apps to test, separated by spaces; empty for all
        default: ""

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-24.04
    timeout-minutes: 180
    steps:
      - uses: actions/checkout@v4
      - name: Install Rust
        run: |
          version=$(sed -n 's/^rust-version = "\(.*\)"/\1/p' Cargo.toml)
          rustup toolchain install "$version" --profile minimal
          rustup default "$version"
      # Ubuntu's restriction also applies inside the sandbox, where rootless Podman needs them.
      - name: Allow unprivileged user namespaces
        run: sudo sysctl kernel.apparmor_restrict_unprivileged_userns=0
      - name: Install and test each app
        env:
          APPS: ${{ inputs.apps }}
          # A registry that is out of reach then fails the run, where it would have skipped it.
          BLOUD_SANDBOX_IMAGES: real
        run: |
          read -ra apps <<<"$APPS"
          ./bloud test real-images "${apps[@]}"
      - uses: actions/upload-artifact@v4
        if: failure()
        with:
          name: traces
          path: test-results/
