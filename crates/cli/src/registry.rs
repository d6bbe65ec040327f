//! The suite's own problems and algorithms.

use matheur_core::Registry;

/// Every algorithm of the suite, those in `algorithms/` among them.
pub fn registry() -> Registry {
    // The build's hash covers these.
    let built_in = crate::register_problems().with_revision(|| "built-in".to_owned());
    crate::algorithms::add_to(built_in)
}

/// Exports each crate of problems as a module, and registers its algorithms.
macro_rules! problems {
    ($($module:ident = $source:ident,)*) => {
        $(#[doc(inline)] pub use $source as $module;)*

        fn register_problems() -> matheur_core::Registry {
            let registry = matheur_core::Registry::default();
            $(let registry = $source::register(registry);)*
            matheur_search::mip_heuristics::register(registry)
        }
    };
}
pub(crate) use problems;

/// Declares the modules of `algorithms/`, and registers each with its revision: a hash of its file, and of
/// all that the files there may share.
macro_rules! algorithms {
    ($($file:ident::$algorithm:ident for $problem:ty,)*) => {
        $(mod $file;)*

        pub(crate) fn add_to(registry: matheur_core::Registry) -> matheur_core::Registry {
            registry$(.with::<$problem, $file::$algorithm>().with_revision(|| {
                let source = include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/algorithms/", stringify!($file), ".rs"));
                matheur_text::files::sha256([source, env!("MATHEUR_SHARED_ALGORITHMS")].concat().as_bytes())[..12].to_owned()
            }))*
        }
    };
}
pub(crate) use algorithms;
