//! Stamps the binary with its commit, and with a hash of the code that can change any result.
//! `algorithms/` is left out: each file there is the revision of its own algorithm alone.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use sha2::{Digest, Sha256};

/// No run depends on these, so an edit there keeps the stored runs valid.
const WITHOUT_RUNS: [&str; 3] = ["crates/report", "crates/robustness", "crates/testing"];

fn main() {
    let mut files = vec![PathBuf::from("Cargo.lock"), PathBuf::from("Cargo.toml")];
    let is_source =
        |path: &Path| path.extension().is_some_and(|it| it == "rs" || it == "toml" || it == "py");
    collect(Path::new("crates"), &is_source, &mut files);
    files.retain(|file| !WITHOUT_RUNS.iter().any(|folder| file.starts_with(folder)));
    files.sort();
    let mut hasher = Sha256::new();
    for file in &files {
        hasher.update(file.as_os_str().as_encoded_bytes());
        hasher.update(fs::read(file).unwrap_or_default());
    }
    hasher
        .update(output(&env::var("RUSTC").unwrap_or_default(), &["--version"]).unwrap_or_default());
    for setting in ["OPT_LEVEL", "TARGET", "CARGO_ENCODED_RUSTFLAGS", "CXXFLAGS"] {
        hasher.update(env::var(setting).unwrap_or_default());
    }
    let hash: String = hasher.finalize()[..6].iter().map(|byte| format!("{byte:02x}")).collect();
    println!("cargo::rustc-env=MATHEUR_BUILD={hash}");

    println!("cargo::rustc-env=MATHEUR_SHARED_ALGORITHMS={}", shared_by_algorithms());

    // `ci/scip` keeps SCIP's library where the loader would not look.
    println!("cargo::rerun-if-env-changed=MATHEUR_SCIP_LIBRARY");
    if let Ok(folder) = env::var("MATHEUR_SCIP_LIBRARY") {
        println!("cargo::rustc-link-arg=-Wl,-rpath,{folder}");
    }

    refuse_contraction();
    link_for_a_quick_start();

    let mut watched =
        vec!["Cargo.lock", "Cargo.toml", "crates", "data", "baselines", "examples", "algorithms"];
    let log = output("git", &["rev-parse", "--git-path", "logs/HEAD"]);
    if Path::new(".git").exists() {
        watched.extend(log.as_deref().filter(|it| Path::new(it).exists()));
        if let Some(commit) = output("git", &["rev-parse", "--short=10", "HEAD"]) {
            println!("cargo::rustc-env=MATHEUR_COMMIT={commit}");
        }
    }
    for path in watched {
        println!("cargo::rerun-if-changed={path}");
    }
}

/// A hash of what a contributed algorithm may use besides its own file: the files under `algorithms` that
/// are no algorithm, and the algorithms too if one of them reaches for another.
fn shared_by_algorithms() -> String {
    let read = |file: &Path| fs::read_to_string(file).unwrap_or_default();
    let (list, mut files) = (Path::new("algorithms/mod.rs"), Vec::new());
    collect(Path::new("algorithms"), &|_| true, &mut files);
    files.sort();
    let registered = read(list);
    let is_used_by_others = |name: &str| {
        let path = format!("::{name}");
        files.iter().any(|file| file != list && read(file).contains(&path))
    };
    let mut hasher = Sha256::new();
    for file in files.iter().filter(|&file| file != list) {
        let name = file.file_stem().unwrap_or_default().to_string_lossy();
        if !registered.contains(&format!(" {name}::")) || is_used_by_others(&name) {
            hasher.update(fs::read(file).unwrap_or_default());
        }
    }
    let code =
        registered.lines().filter(|line| !line.contains(" for ") && !line.starts_with("use "));
    code.for_each(|line| hasher.update(line));
    hasher.finalize()[..6].iter().map(|byte| format!("{byte:02x}")).collect()
}

/// `.cargo/config.toml` sets the flag in a clone, but cargo reads it neither for `install --git` nor
/// for a dependency. Plain x86-64 has no fused multiply-add, and so needs no flag.
fn refuse_contraction() {
    const FLAG: &str = "-ffp-contract=off";
    println!("cargo::rerun-if-env-changed=CXXFLAGS");
    let has = |name, word| env::var(name).is_ok_and(|it| it.contains(word));
    let may_fuse = !has("CARGO_CFG_TARGET_ARCH", "x86")
        || ["-march", "-mfma"].iter().any(|it| has("CXXFLAGS", it));
    if may_fuse && !has("CXXFLAGS", FLAG) {
        println!(
            "cargo::error=HiGHS would round in its own way here, and seeded runs would not repeat. \
             Add {FLAG} to CFLAGS and CXXFLAGS, and build it again (`cargo clean -p highs-sys --release`)."
        );
    }
}

/// Each run starts the program anew, so the loader's work is a large part of a short one.
fn link_for_a_quick_start() {
    let is = |name, value| env::var(name).is_ok_and(|it| it == value);
    let is_native = env::var("HOST") == env::var("TARGET");
    if !(is_native && is("CARGO_CFG_TARGET_OS", "linux") && is("CARGO_CFG_TARGET_ENV", "gnu")) {
        return;
    }
    println!("cargo::rustc-link-arg-bins=-no-pie");
    // SCIP's library brings the shared C++ runtime, and a process must not have two.
    if env::var_os("CARGO_FEATURE_SCIP").is_none()
        && let Some(archive) = output("c++", &["-print-file-name=libstdc++.a"])
        && let Some(folder) = env::var_os("OUT_DIR").map(PathBuf::from)
        // The linker takes the first folder that has the library, and this one has only the archive.
        && fs::read(archive).and_then(|it| fs::write(folder.join("libstdc++.a"), it)).is_ok()
    {
        println!("cargo::rustc-link-arg-bins=-L{}", folder.display());
    }
}

/// The files under `folder` that are wanted, and that go into the binary.
fn collect(folder: &Path, is_wanted: &dyn Fn(&Path) -> bool, files: &mut Vec<PathBuf>) {
    for path in fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path()) {
        if path.is_file() && is_wanted(&path) {
            files.push(path);
        } else if !["tests", "benches"].iter().any(|it| path.ends_with(it)) {
            collect(&path, is_wanted, files);
        }
    }
}

fn output(program: &str, arguments: &[&str]) -> Option<String> {
    let output = Command::new(program).args(arguments).output().ok()?;
    output.status.success().then(|| String::from_utf8_lossy(&output.stdout).trim().to_owned())
}
