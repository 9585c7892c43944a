//! The programs that Bloud needs, and the packages that have them.

use anyhow::{Context, Result, bail, ensure};

use crate::system;

/// Something that has to be on the machine. It is looked for as a file, so that a restic or a
/// Podman from elsewhere counts.
#[derive(Debug)]
pub(crate) struct Need {
    /// Programs or absolute paths, of which one will do.
    pub(crate) any_of: &'static [&'static str],
    apt: &'static str,
    /// Fedora's podman brings what has no name here.
    dnf: Option<&'static str>,
}

const fn need(any_of: &'static [&'static str], apt: &'static str, dnf: &'static str) -> Need {
    Need { any_of, apt, dnf: Some(dnf) }
}

const fn on_debian(any_of: &'static [&'static str], apt: &'static str) -> Need {
    Need { any_of, apt, dnf: None }
}

/// `packaging/control` depends on the same.
pub(crate) const NEEDS: &[Need] = &[
    need(&["podman"], "podman", "podman"),
    need(&["newuidmap"], "uidmap", "shadow-utils"),
    need(&["/usr/lib/podman/netavark", "/usr/libexec/podman/netavark"], "netavark", "netavark"),
    need(
        &["/usr/lib/podman/aardvark-dns", "/usr/libexec/podman/aardvark-dns"],
        "aardvark-dns",
        "aardvark-dns",
    ),
    need(&["catatonit", "/usr/libexec/podman/catatonit"], "catatonit", "catatonit"),
    // Podman 5 connects and isolates containers with the first two, Podman 4 with the others.
    need(&["pasta"], "passt", "passt"),
    need(&["nft"], "nftables", "nftables"),
    on_debian(&["slirp4netns"], "slirp4netns"),
    on_debian(&["iptables"], "iptables"),
    need(&["/usr/lib/systemd/user/dbus.socket"], "dbus-user-session", "dbus-broker"),
    need(
        &["/usr/share/pam-configs/systemd", "/usr/lib64/security/pam_systemd.so"],
        "libpam-systemd",
        "systemd-pam",
    ),
    on_debian(&["/etc/ssl/certs/ca-certificates.crt"], "ca-certificates"),
    need(&["curl"], "curl", "curl"),
    need(&["git"], "git", "git-core"),
    need(&["restic"], "restic", "restic"),
    need(&["ssh"], "openssh-client", "openssh-clients"),
];

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Manager {
    Apt,
    Dnf,
}

impl Manager {
    /// That of the system which `os_release` describes. Fails for one whose Podman is too old.
    pub(crate) fn of(os_release: &str) -> Result<Option<Self>> {
        let field = |key: &str| {
            let value =
                os_release.lines().find_map(|line| line.strip_prefix(key)?.strip_prefix('='));
            value.unwrap_or_default().trim().trim_matches(['"', '\''])
        };
        let year =
            field("VERSION_ID").split('.').next().and_then(|major| major.parse::<u32>().ok());
        if let ("debian", Some(..12)) | ("ubuntu", Some(..24)) = (field("ID"), year) {
            bail!(
                "{} has no Podman 4.3; Bloud needs Debian 12, Ubuntu 24.04 or later",
                field("PRETTY_NAME")
            );
        }
        let mut family = [field("ID")].into_iter().chain(field("ID_LIKE").split(' '));
        Ok(family.find_map(|id| match id {
            "debian" | "ubuntu" => Some(Self::Apt),
            "fedora" => Some(Self::Dnf),
            _ => None,
        }))
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Apt => "apt-get",
            Self::Dnf => "dnf",
        }
    }

    pub(crate) fn package(self, need: &Need) -> Option<&'static str> {
        match self {
            Self::Apt => Some(need.apt),
            Self::Dnf => need.dnf,
        }
    }

    /// Installs with the manager's own output on the terminal, since it can take minutes.
    pub(crate) fn install(self, packages: &[&str]) -> Result<()> {
        let mut install = system::command(self.name());
        install.args(["install", "-y"]);
        if self == Self::Apt {
            // One broken source should not stop an install that does not use it.
            drop(system::command("apt-get").arg("update").status());
            install.env("DEBIAN_FRONTEND", "noninteractive");
            install.args([
                "--no-install-recommends",
                "--no-remove",
                "-o",
                "DPkg::Lock::Timeout=300",
            ]);
        }
        let status = install.args(packages).status();
        let status = status.with_context(|| format!("cannot run {}", self.name()))?;
        ensure!(status.success(), "{} failed, and says why above", self.name());
        Ok(())
    }
}
