//! Moving the paths in stored texts from one folder to another.

use std::path::Path;

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::LabError;

#[derive(Clone, Debug, Default)]
pub struct Relocation {
    /// Without a slash at the end, so the root is empty.
    from: String,
    to: String,
}

fn is_part_of_a_name(letter: char) -> bool {
    letter.is_alphanumeric() || "._-".contains(letter)
}

impl Relocation {
    pub fn new(from: &Path, to: &Path) -> Self {
        let text = |folder: &Path| folder.to_string_lossy().trim_end_matches('/').to_owned();
        Self { from: text(from), to: text(to) }
    }

    pub(crate) fn reversed(&self) -> Self {
        Self { from: self.to.clone(), to: self.from.clone() }
    }

    /// A JSON or TOML text, or a log, with the paths in it moved.
    pub fn text(&self, text: &str) -> String {
        if self.from == self.to {
            return text.to_owned();
        } else if self.from.is_empty() {
            return text.replace("\"/", &format!("\"{}/", self.to));
        }
        let (mut moved, mut copied) = (String::new(), 0);
        for (start, _) in text.match_indices(&self.from) {
            let (before, after) = (&text[..start], &text[start + self.from.len()..]);
            let starts_a_path = !before.ends_with(is_part_of_a_name) || before.ends_with("\\n");
            if starts_a_path && !after.starts_with(is_part_of_a_name) {
                moved.extend([&text[copied..start], &self.to]);
                copied = start + self.from.len();
            }
        }
        moved + &text[copied..]
    }

    /// The same for a plan or a record.
    pub fn of<T: Serialize + DeserializeOwned>(&self, stored: &T) -> Result<T, LabError> {
        let escaped =
            |folder: &str| serde_json::json!(folder).to_string().trim_matches('"').to_owned();
        let in_json = Self { from: escaped(&self.from), to: escaped(&self.to) };
        let text = serde_json::to_string(stored).map(|text| in_json.text(&text));
        let moved = text.and_then(|text| serde_json::from_str(&text));
        moved.map_err(|error| LabError::Invalid(format!("its paths cannot be moved: {error}")))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_whole_paths_under_the_folder_move() {
        let relocation = Relocation::new(Path::new("/home/ada/"), Path::new("/pack"));
        assert_eq!(
            relocation.text(r#""/home/ada" "/home/ada/a" /home/adam/b /old/home/ada/c"#),
            r#""/pack" "/pack/a" /home/adam/b /old/home/ada/c"#
        );
    }
}
