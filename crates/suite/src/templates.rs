//! Small working projects to start one's own from.

use std::path::Path;

use include_dir::Dir;
use matheur_lab::LabError;
use matheur_text::files::write_atomically;

use crate::{Failure, Suite, Templates};

#[derive(Clone, Copy)]
pub enum Template {
    Algorithm,
    Problem,
    Paper,
}

/// By their paths in the new folder.
type Files = Vec<(String, String)>;

impl Suite {
    /// It replaces no file. Returns how many it wrote, and the arguments of the command that tries them.
    pub fn write_template(
        &self,
        template: Template,
        dir: &Path,
    ) -> Result<(usize, &'static str), Failure> {
        let Templates { algorithm, towns, problem, paper, workflow } = &self.build.templates;
        let workflow = vec![(".github/workflows/check.yml".to_owned(), (*workflow).to_owned())];
        let (files, next) = match template {
            Template::Algorithm => (
                [files(algorithm, ""), files(towns, "instances/"), workflow].concat(),
                "run study.toml",
            ),
            Template::Problem => ([files(problem, ""), workflow].concat(), "run study.toml"),
            Template::Paper => {
                let mut borrowed = files(problem, "");
                borrowed.retain(|it| !it.0.ends_with(".toml"));
                ([files(paper, ""), borrowed].concat(), "reproduce .")
            }
        };
        if let Some((name, _)) = files.iter().find(|it| dir.join(&it.0).symlink_metadata().is_ok())
        {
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
        Ok((files.len(), next))
    }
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
