name: Release

# A tag such as v0.1.0 makes a draft release. A run by hand only builds and tests.
on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  deb:
    strategy:
      matrix:
        runner: [ubuntu-24.04, ubuntu-24.04-arm]
    runs-on: ${{ matrix.runner }}
    # The oldest system that Bloud supports, so that the binary needs no newer glibc.
    container: rust:1-bookworm
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - name: Check the tag
        if: github.ref_type == 'tag'
        run: test "$GITHUB_REF_NAME" = "v$(sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml)"
      - name: Build
        run: |
          git config --global --add safe.directory "$PWD"
          ./bloud deb dist
          tar -czf "dist/bloud-$(uname -m)-linux.tar.gz" LICENSE -C target/release bloud
      - uses: actions/upload-artifact@v4
        with:
          name: deb-${{ matrix.runner }}
          path: dist/

  test:
    needs: deb
    strategy:
      fail-fast: false
      matrix:
        suite: [all, packages, upgrade, vm]
    runs-on: ubuntu-24.04
    timeout-minutes: 180
    steps:
      - uses: actions/checkout@v4
        with:
          # `cargo install --git` cannot fetch from a shallow clone, and `upgrade` builds an old commit.
          fetch-depth: 0
      - uses: actions/download-artifact@v4
        with:
          name: deb-ubuntu-24.04
          path: ${{ runner.temp }}/dist
      - name: Install Rust
        run: |
          version=$(sed -n 's/^rust-version = "\(.*\)"/\1/p' Cargo.toml)
          rustup toolchain install "$version" --profile minimal --component rustfmt,clippy
          rustup default "$version"
      # Ubuntu's restriction also applies inside the sandbox, where rootless Podman needs them.
      - name: Allow unprivileged user namespaces
        run: sudo sysctl kernel.apparmor_restrict_unprivileged_userns=0
      - name: Run the tests, with the .deb that is to be released
        run: BLOUD_TEST_DEB=$(echo "$RUNNER_TEMP"/dist/*.deb) ./bloud test ${{ matrix.suite }}

  iso:
    strategy:
      matrix:
        runner: [ubuntu-24.04, ubuntu-24.04-arm]
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 180
    steps:
      - uses: actions/checkout@v4
      - uses: cachix/install-nix-action@v31
      - name: Build
        run: |
          nix build --print-build-logs .#iso
          install -D -m 644 result/iso/*.iso "dist/bloud-$(uname -m).iso"
      - uses: actions/upload-artifact@v4
        with:
          name: iso-${{ matrix.runner }}
          path: dist/
          compression-level: 0

  publish:
    if: github.ref_type == 'tag'
    needs: [deb, test, iso]
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          merge-multiple: true
      - name: Make a draft release
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
        run: |
          sha256sum -- bloud* >SHA256SUMS
          gh release create "$GITHUB_REF_NAME" --draft --verify-tag --generate-notes -- *
