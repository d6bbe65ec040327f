//! The build and the machine that made a run.

use matheur_text::files::sha256;
use serde::{Deserialize, Serialize};
use sysinfo::{CpuRefreshKind, MemoryRefreshKind, RefreshKind, System};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Machine {
    pub processor: String,
    pub cores: usize,
    pub memory_gib: u64,
    pub system: String,
}

impl Machine {
    pub fn this() -> Self {
        let system = System::new_with_specifics(
            (RefreshKind::nothing().with_cpu(CpuRefreshKind::nothing()))
                .with_memory(MemoryRefreshKind::nothing().with_ram()),
        );
        let cpus = system.as_ref().map_or(&[][..], System::cpus);
        Self {
            processor: cpus.first().map_or("unknown", |it| it.brand().trim()).to_owned(),
            cores: cpus.len(),
            memory_gib: (system.as_ref().map_or(0, System::total_memory) + (1 << 29)) >> 30,
            system: format!("{} {}", std::env::consts::OS, std::env::consts::ARCH),
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Environment {
    pub version: String,
    /// The commit that the build started from; it may have had local changes.
    pub commit: Option<String>,
    /// A hash of the sources, the compiler and the cargo profile.
    pub build: String,
    pub solvers: Vec<String>,
    pub machine: Machine,
}

impl Environment {
    /// Runs are comparable when this is equal. The commit is left out, so that a change to the
    /// docs does not discard them.
    pub fn id(&self) -> String {
        let Machine { processor, cores, memory_gib, system } = &self.machine;
        let solvers = self.solvers.join(",");
        let text = format!("{}|{solvers}|{processor}|{cores}|{memory_gib}|{system}", self.build);
        sha256(text.as_bytes())[..12].to_owned()
    }
}

impl std::fmt::Display for Machine {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        let Self { processor, cores, memory_gib, system } = self;
        match cores {
            // A cluster.
            0 => formatter.write_str(processor),
            _ => {
                write!(formatter, "{processor} with {cores} cores and {memory_gib} GiB ({system})")
            }
        }
    }
}

impl std::fmt::Display for Environment {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        let Self { version, build, machine, .. } = self;
        let commit = self.commit.as_ref().map(|it| format!("commit {it}, ")).unwrap_or_default();
        write!(formatter, "matheur {version} ({commit}build {build})")?;
        if !self.solvers.is_empty() {
            write!(formatter, " with {}", self.solvers.join(" and "))?;
        }
        write!(formatter, ", on {machine}")
    }
}
