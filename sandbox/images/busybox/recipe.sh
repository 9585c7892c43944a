# shellcheck shell=bash
export IMAGE=docker.io/library/busybox:1.37.0
# The base layer is all of it.
