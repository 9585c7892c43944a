# shellcheck shell=bash
# Programs that Debian lacks, as conda-forge builds them.

# from_conda_forge PREFIX SPEC: one package, without its dependencies.
from_conda_forge() (
  scratch=$(mktemp -d)
  trap 'rm -rf "$scratch"' EXIT
  if command -v micromamba >/dev/null; then
    micromamba create --yes --no-rc --root-prefix "$scratch" --prefix "$1" \
      --override-channels --channel conda-forge --no-deps --always-copy "$2"
    exit
  fi
  # Debian has no client for it. This is the conda project's own library.
  pip3 install --no-deps --only-binary :all: --target "$scratch" py-rattler==0.28.0
  XDG_CACHE_HOME=$scratch PYTHONPATH=$scratch python3 - "$@" <<'PYTHON'
import asyncio, sys, rattler

async def main(prefix: str, spec: str) -> None:
    records = await rattler.solve(["conda-forge"], [spec], virtual_packages=rattler.VirtualPackage.detect())
    await rattler.install(list(filter(rattler.MatchSpec(spec).matches, records)), prefix, show_progress=False)

asyncio.run(main(*sys.argv[1:]))
PYTHON
)
