# shellcheck shell=bash
export IMAGE=docker.io/miniflux/miniflux:2.3.3

program /usr/bin/miniflux
