# shellcheck shell=bash
# What the parts of the benchmark share. They run inside the machine, and print only samples.
set -euo pipefail
shopt -s inherit_errexit

export ROUNDS=5 PROXY=http://localhost:8080 PASSWORD='a password for the bench'
export WORK=/home/bloud/bench DATA=/home/bloud/.local/share/bloud

fail() {
  echo "error: $*" >&2
  exit 1
}

# quietly CMD...: shows what it printed only if it fails.
quietly() {
  local output
  output=$("$@" 2>&1) || fail "$*: $output"
}

# timed KEY CMD...: a sample of how many milliseconds it takes.
timed() {
  local began=${EPOCHREALTIME/./} taken
  "${@:2}" >/dev/null
  taken=$((${EPOCHREALTIME/./} - began))
  printf '%s %d.%03d\n' "$1" $((taken / 1000)) $((taken % 1000))
}

# await CMD...: tries it every 20 ms, for two minutes at most.
await() {
  local deadline=$((SECONDS + 120))
  until "$@" &>/dev/null; do
    ((SECONDS < deadline)) || fail "waited in vain for: $*"
    sleep 0.02
  done
}

# says TEXT URL: the dashboard answers wherever no app does, so a status proves nothing.
# The shell itself asks, since starting curl 50 times a second would slow what is measured.
says() (
  [[ $2 =~ ^http://([^:]+):([0-9]+)(/.*) ]] || fail "not a URL: $2"
  exec 3<>"/dev/tcp/127.0.0.1/${BASH_REMATCH[2]}" || exit
  printf 'GET %s HTTP/1.0\r\nHost: %s:%s\r\n\r\n' "${BASH_REMATCH[3]}" "${BASH_REMATCH[@]:1:2}" >&3
  read -r -t 5 -d '' answer <&3 || true
  [[ ${answer:-} == *$'\r\n\r\n'"$1" ]]
)

# api PATH [JSON]: a request on the agent's socket.
api() {
  curl --silent --show-error --fail-with-body --unix-socket "$DATA/_agent/agent.sock" \
    ${2:+--json "$2"} "http://bloud/api/$1"
}

# operate JSON: queues a request, and returns once it has succeeded.
operate() {
  local operation id
  operation=$(api operations "$1") || fail "$operation"
  [[ $operation =~ ^\{\"id\":([0-9]+) ]] || fail "not an operation: $operation"
  id=${BASH_REMATCH[1]}
  # The operation's status comes before those of its steps.
  while [[ $operation =~ \"status\":\"([a-z]+)\" && ${BASH_REMATCH[1]} == @(queued|running) ]]; do
    operation=$(api "operations/$id")
  done
  [[ ${BASH_REMATCH[1]} == succeeded ]] || fail "$operation"
}

agent_pid() { systemctl --user show --value --property=MainPID bloud.service; }

# The agent's resident memory.
agent_mib() { awk '/^VmRSS/ { print $2 / 1024 }' "/proc/$(agent_pid)/status"; }
