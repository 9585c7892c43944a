# shellcheck shell=bash
# Writes OCI images straight into $STORAGE in the registry's on-disk layout, so that building
# them needs no running registry and no container tools on the host.

OCI=application/vnd.oci.image

blob_path() { echo "$STORAGE/blobs/sha256/${1:0:2}/$1/data"; }

# Stores standard input and prints its hash.
store_blob() {
  local hash
  mkdir -p "$STORAGE"
  hash=$(tee "$STORAGE/incoming" | sha256sum | cut -d' ' -f1)
  mkdir -p "$(dirname "$(blob_path "$hash")")"
  mv "$STORAGE/incoming" "$(blob_path "$hash")"
  echo "$hash"
}

# Uncompressed: over loopback, unpacking would cost more than the bytes saved.
store_layer() { tar -C "$1" --numeric-owner --sort=name -c . | store_blob; }

# link_layer DIR: stores the layer DIR/data without copying it, and prints DIR/sha256.
link_layer() {
  local hash
  hash=$(<"$1/sha256")
  mkdir -p "$(dirname "$(blob_path "$hash")")"
  ln "$1/data" "$(blob_path "$hash")"
  echo "$hash"
}

# descriptor TYPE HASH
descriptor() {
  printf '{"mediaType":"%s","digest":"sha256:%s","size":%s}' \
    "$OCI.$1" "$2" "$(stat -c %s "$(blob_path "$2")")"
}

# point DIR HASH
point() {
  mkdir -p "$1"
  printf 'sha256:%s' "$2" >"$1/link"
}

# store_image NAME:TAG CONFIG_FILE LAYER...
store_image() {
  local repository=$STORAGE/repositories/${1%:*} tag=${1##*:} architecture config manifest hash
  local ids='' history='' layers=''
  for hash in "${@:3}"; do
    ids+=",\"sha256:$hash\""
    history+=",{\"comment\": \"Bloud's stand-in for $1\"}"
    layers+=,$(descriptor layer.v1.tar "$hash")
  done
  architecture=$(uname -m | sed 's/x86_64/amd64/; s/aarch64/arm64/')
  config=$(
    store_blob <<JSON
{"architecture": "$architecture", "os": "linux", "created": "$(date -u +%FT%TZ)",
 "config": $(<"$2"),
 "rootfs": {"type": "layers", "diff_ids": [${ids#,}]},
 "history": [${history#,}]}
JSON
  )
  manifest=$(
    store_blob <<JSON
{"schemaVersion": 2, "mediaType": "$OCI.manifest.v1+json",
 "config": $(descriptor config.v1+json "$config"),
 "layers": [${layers#,}]}
JSON
  )
  for hash in "$config" "${@:3}"; do point "$repository/_layers/sha256/$hash" "$hash"; done
  point "$repository/_manifests/revisions/sha256/$manifest" "$manifest"
  point "$repository/_manifests/tags/$tag/current" "$manifest"
}
