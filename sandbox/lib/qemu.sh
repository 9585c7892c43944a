# shellcheck shell=bash
# Making, booting and ending the virtual machine $NAME. All that it keeps is in $STATE.
#
# QEMU and the registry of stand-in images share a network namespace that has only loopback, so the
# guest has no route out. The guest is 192.0.2.2, and sees that loopback as its router, 192.0.2.1.

EMULATOR=$CACHE/emulator-$(recipe_hash build-emulator debian.sh)
EMULATOR_LIBRARIES=$EMULATOR/usr/lib/x86_64-linux-gnu
# What runs a program of $EMULATOR with the libraries that it was built for.
LOADER=("$EMULATOR_LIBRARIES/ld-linux-x86-64.so.2" --library-path "$EMULATOR_LIBRARIES")
SPARE_DISK=virtio-blk-pci,drive=spare,serial=spare,addr=8

# disks_of 12|13: builds that Debian's disks if need be, and prints their folder.
disks_of() {
  local depends recipe disks releases=([12]=bookworm [13]=trixie)
  depends=$(sed -n 's/^Depends: @LIBRARIES@, //p' "$CHECKOUT/packaging/control")
  recipe=$(recipe_hash build-disks debian.sh files/vm files/stand-in/etc/containers)
  disks=$CACHE/debian-$1-$recipe-$(cksum <<<"$depends" | cut -d' ' -f1)
  cached "$disks" "the disks of Debian $1" build-disks "${releases[$1]}" "$depends" || exit
  echo "$disks"
}

prepare_host() {
  [[ $(uname -m) == x86_64 ]] || die "the virtual machines need an x86-64 host"
  "$CHECKOUT/sandbox/machine" prepare
  need ssh=openssh-client ip=iproute2 mke2fs=e2fsprogs dpkg-scanpackages=dpkg-dev
  cached "$EMULATOR" QEMU build-emulator
}

# make_machine 12|13 stock|prepared
make_machine() {
  local disks create=("${LOADER[@]}" "$EMULATOR/usr/bin/qemu-img" create -q -f qcow2)
  prepare_host
  disks=$(disks_of "$1")
  mkdir -p "$STATE"
  ln -s "$disks" "$STATE/debian"
  "${create[@]}" -F raw -b "$disks/$2" "$STATE/system.qcow2"
  "${create[@]}" "$STATE/spare.qcow2" 2G
  write_control
}

# Each of the machine's processes holds this lock.
is_running() { [[ -e $STATE/power ]] && ! flock --nonblock --shared "$STATE/power" true; }
is_stopped() { ! is_running; }

# As the first process of new namespaces, so that the registry ends with QEMU.
run_machine() {
  local port plugged=() lan=ipv6=off,net=192.0.2.0/24,host=192.0.2.1,dhcpstart=192.0.2.2
  for port in 22 80 {18001..18004}; do lan+=,hostfwd=tcp:127.0.0.1:$port-:$port; done
  [[ ! -e $STATE/plugged ]] || plugged=(-device "$SPARE_DISK")
  ip link set lo up
  REGISTRY_STORAGE_FILESYSTEM_ROOTDIRECTORY=$REGISTRY "${LOADER[@]}" "$EMULATOR/usr/bin/docker-registry" \
    serve "$CHECKOUT/sandbox/files/stand-in/etc/docker/registry/stand-in.yml" &
  cd "$STATE" || exit
  # Software emulation, because KVM hangs on some hosts that are virtual themselves. One old
  # processor costs the least to emulate, and the kernel's options after `quiet` save more.
  # With -icount, the guest's clock counts its instructions while it works, so that nothing in it
  # times out because the host is busy.
  # `cache=unsafe` leaves out only the host's own syncs, and the host keeps its power.
  QEMU_MODULE_DIR=$EMULATOR_LIBRARIES/qemu exec "${LOADER[@]}" "$EMULATOR/usr/bin/qemu-system-x86_64" \
    -L "$EMULATOR/usr/share/qemu" -L "$EMULATOR/usr/share/seabios" -nodefaults -display none \
    -accel tcg -icount shift=0 -cpu Nehalem -smp 1 -m 2048 -kernel debian/vmlinuz -initrd debian/initrd \
    -append 'root=/dev/vda ro console=ttyS0 quiet mitigations=off init_on_alloc=0 tsc=reliable no_timer_check cryptomgr.notests' \
    -drive if=none,id=system,file=system.qcow2,cache=unsafe -device virtio-blk-pci,drive=system,addr=4 \
    -drive if=none,id=spare,file=spare.qcow2,cache=unsafe "${plugged[@]}" \
    -netdev "user,id=lan,$lan" -device virtio-net-pci,netdev=lan,romfile= -device virtio-rng-pci \
    -serial file:console -monitor unix:monitor,server,nowait
}

launch() (
  exec 8>"$STATE/power"
  flock 8
  setsid unshare --net --pid --kill-child "$CHECKOUT/sandbox/vm" --name "$NAME" run </dev/null &>"$STATE/log" &
  echo $! >"$STATE/pid"
)

on_lan() { nsenter --target "$(<"$STATE/pid")" --net "$@"; }

# One connection serves every command, since a handshake takes the guest a second. It ends if the
# guest falls silent, as when QEMU pauses it because the host's disk is full.
connect() {
  is_running || die "the machine '$NAME' ended: $(tail -n 20 "$STATE/log" "$STATE/console")"
  rm -f "$STATE/ssh"
  on_lan ssh -F none -q -f -N -M -S "$STATE/ssh" -i "$STATE/debian/key" -o BatchMode=yes \
    -o StrictHostKeyChecking=no -o UserKnownHostsFile=/dev/null -o ConnectTimeout=15 -o ServerAliveInterval=120 \
    -o KexAlgorithms=curve25519-sha256 -L 127.0.0.1:3000:/home/bloud/.local/share/bloud/_agent/agent.sock \
    root@127.0.0.1 </dev/null &>/dev/null || ! sleep 2
}

up() {
  [[ -d $STATE ]] || die "there is no machine '$NAME'"
  is_stopped || return 0
  launch
  within 900 connect || die "the machine '$NAME' did not boot: $(tail -n 30 "$STATE/console")"
}

# Without its connection, ssh must fail rather than make another.
as_guest_root() { ssh -F none -q -S "$STATE/ssh" -o ProxyCommand=false root@guest "${*@Q}"; }

# With no login, which would start the user's systemd even if setup had not seen to that.
as_guest_user() {
  as_guest_root setpriv --reuid=1000 --regid=1000 --init-groups env --chdir=/home/bloud \
    HOME=/home/bloud USER=bloud LOGNAME=bloud XDG_RUNTIME_DIR=/run/user/1000 "$@"
}

# It is on disk afterwards, as a package is that was installed a minute ago.
install_deb() {
  as_guest_root sh -ec 'cat >/run/bloud.deb
    DEBIAN_FRONTEND=noninteractive apt-get install --yes --quiet --reinstall /run/bloud.deb </dev/null
    rm /run/bloud.deb; sync' <"$1"
}

plug() {
  touch "$STATE/plugged"
  is_stopped || socat - "UNIX-CONNECT:$STATE/monitor" <<<"device_add $SPARE_DISK" >/dev/null
}

unplug() {
  is_stopped || die "the disk can be taken out only while the machine '$NAME' is off"
  rm -f "$STATE/plugged"
}

down() {
  is_running || return 0
  # The connection may end before the answer comes.
  as_guest_root systemctl poweroff </dev/null || true
  flock --wait 600 --shared "$STATE/power" true || die "the machine '$NAME' did not power off"
}

cut_power() {
  is_running || return 0
  kill -KILL "$(<"$STATE/pid")"
  flock --shared "$STATE/power" true
}

destroy() {
  cut_power
  rm -rf --one-file-system "$STATE"
}
