//! The files and variables that may hold a secret, and that a pack never gives away.

use std::env;
use std::path::Path;

use wildmatch::WildMatch;

use crate::Program;

const FILES: &str = "*.lic *.lic.* *.pem *.key *.p12 id_rsa* id_ed25519* id_ecdsa* \
    *credential* *secret* *password* token token.* *_token *_token.* *api_key* *apikey*";
const VARIABLES: [&str; 6] = ["SECRET", "TOKEN", "PASSW", "_KEY", "APIKEY", "ACCESSID"];
/// A shorter value may stand in a file by chance.
const SHORTEST: usize = 8;

pub fn is_private(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    let is_named_so =
        FILES.split_whitespace().any(|pattern| WildMatch::new(pattern).matches(&name));
    name.starts_with('.')
        || is_named_so
            && !name.ends_with(".packed.py")
            && (!Program::is_script(&name)
                || name.starts_with("secret")
                || name.starts_with("credential"))
}

/// The name and the value of each such variable that is set.
pub fn secret_variables() -> Vec<(String, String)> {
    let texts = env::vars_os()
        .filter_map(|(name, value)| name.into_string().ok().zip(value.into_string().ok()));
    let is_secret = |(name, value): &(String, String)| {
        value.len() >= SHORTEST
            && !value.starts_with('/')
            && VARIABLES.iter().any(|word| name.to_uppercase().contains(word))
    };
    texts.filter(is_secret).collect()
}
