# shellcheck shell=bash
export IMAGE=docker.io/alpine/socat:1.8.0.3

# Debian installs the program under this name, and links socat to it.
program /usr/bin/socat1 /usr/bin/socat
