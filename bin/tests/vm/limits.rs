//! An app's `resources`, on a kernel that has every controller and delegates what Debian does.

use serde_json::json;

use crate::{
    fixture::IMAGE,
    guest::{self, CATALOG, Debian, sudo},
    machine::run,
};

/// Prints the exit status of taking 8 MiB and of taking 128 MiB, then how often the kernel has
/// killed for memory, and then the real and the used seconds of an endless loop.
const GREED: &str = r"
    for size in 8M 128M; do dd if=/dev/zero of=/dev/null bs=$size count=1 2>/dev/null; echo $?; done
    sed -n 's/^oom_kill //p' /sys/fs/cgroup/memory.events
    time -f '%e %U %S' timeout 20 sh -c 'while :; do :; done' 2>&1 | tail -n 1";

fn are_enforced(debian: Debian) {
    guest::with_bloud(debian);
    let metadata = json!({
        "image": IMAGE,
        "command": ["httpd", "-f", "-p", "8000", "-h", "/etc"],
        "healthCheck": { "path": "/group" },
        "resources": { "memory": "32Mi", "cpu": "250m", "pids": 10 },
    });
    guest::define("greedy", metadata);
    sudo(&format!("bloud catalog add {CATALOG}; bloud install greedy --yes"));

    // The limits are the container's own. Podman and its helpers alone would exceed them.
    assert_eq!(run(&["podman", "exec", "greedy", "cat", "/sys/fs/cgroup/pids.max"]), "10\n");
    let seen = run(&["podman", "exec", "greedy", "sh", "-c", GREED]);
    let words: Vec<_> = seen.split_whitespace().collect();
    let ["0", "137", "1", real, user, system] = words[..] else { panic!("{seen}") };
    let [real, user, system] = [real, user, system].map(|time| time.parse::<f64>().unwrap());
    let share = (user + system) / real;
    println!("an endless loop got {share:.2} of the processor");
    assert!((0.15..0.3).contains(&share), "{seen}");
}

#[test]
#[ignore = "needs a virtual machine: ./bloud test vm"]
fn on_debian_12() {
    are_enforced(Debian::Bookworm);
}

#[test]
#[ignore = "needs a virtual machine: ./bloud test vm"]
fn on_debian_13() {
    are_enforced(Debian::Trixie);
}
