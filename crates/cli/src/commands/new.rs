//! `matheur new`

use std::path::Path;

use include_dir::{Dir, include_dir};
use matheur_lab::LabError;
use matheur_suite::Failure;
use matheur_text::files::write_atomically;

use crate::arguments::{Kind, New};
use crate::console::print;

static ALGORITHM: Dir = include_dir!("$CARGO_MANIFEST_DIR/examples/python");
static TOWNS: Dir = include_dir!("$CARGO_MANIFEST_DIR/examples/instances");
static PROBLEM: Dir = include_dir!("$CARGO_MANIFEST_DIR/examples/bin-packing");
static PAPER: Dir = include_dir!("$CARGO_MANIFEST_DIR/examples/paper");
const WORKFLOW: &str = include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/examples/workflow.yml"));

/// By their paths in the new folder.
type Files = Vec<(String, String)>;

pub(crate) fn run(New { kind, dir }: &New) -> Result<(), Failure> {
    let workflow = vec![(".github/workflows/check.yml".to_owned(), WORKFLOW.to_owned())];
    let (files, next) = match kind {
        Kind::Algorithm => (
            [files(&ALGORITHM, ""), files(&TOWNS, "instances/"), workflow].concat(),
            "run study.toml",
        ),
        Kind::Problem => ([files(&PROBLEM, ""), workflow].concat(), "run study.toml"),
        Kind::Paper => {
            let mut borrowed = files(&PROBLEM, "");
            borrowed.retain(|it| !it.0.ends_with(".toml"));
            ([files(&PAPER, ""), borrowed].concat(), "reproduce .")
        }
    };
    if let Some((name, _)) = files.iter().find(|it| dir.join(&it.0).symlink_metadata().is_ok()) {
        return Err(
            LabError::file(&dir.join(name), "is there already; choose another folder").into()
        );
    }
    for (name, text) in &files {
        // In the repository, the examples share their files.
        let text = text.replace("../instances/", "instances/").replace("../bin-packing/", "");
        let path = dir.join(name);
        write_atomically(&path, text.as_bytes()).map_err(|it| LabError::file(&path, it))?;
    }
    let folder = dir.to_string_lossy();
    let folder = shlex::try_quote(&folder).unwrap_or_default();
    print(format_args!(
        "Wrote {} files. To try them:\n\n    cd {folder}\n    matheur {next}",
        files.len()
    ))
}

/// Those of an example and its folders, without what running it may have left there.
fn files(example: &Dir, prefix: &str) -> Files {
    let is_own = |path: &Path| !path.ends_with("results") && !path.ends_with("__pycache__");
    let inner = example.dirs().filter(|it| is_own(it.path())).flat_map(|it| files(it, prefix));
    let own = example.files().filter_map(|it| {
        Some((format!("{prefix}{}", it.path().display()), it.contents_utf8()?.to_owned()))
    });
    own.chain(inner).collect()
}
