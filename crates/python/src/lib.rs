//! The module `matheur._native`. The package in `python/matheur` gives it its documented form.

mod arrays;
mod background;
mod errors;
mod hosted;
mod instance;
mod json;
mod model;
mod reported;
mod requests;
mod signals;
mod studies;
mod subsolvers;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use super::arrays::file_of_arrays;
    #[pymodule_export]
    use super::hosted::{agree, usual_space, validate_algorithm};
    #[pymodule_export]
    use super::instance::{Loaded, load};
    #[pymodule_export]
    use super::model::Model;
    #[pymodule_export]
    use super::reported::Reported;
    #[pymodule_export]
    use super::requests::{
        name_from_here, name_program, problems, secret_variables, solve, verify,
    };
    #[pymodule_export]
    use super::studies::{audit, check, compare, merge, open, pack, reproduce, tune, versions};
    #[pymodule_export]
    use super::subsolvers::{
        Allocation, ClosureSolver, FacilitySolver, KnapsackSolver, ModelSolver,
        QuadraticKnapsackSolver, Selection, TourEvaluator, TransportationSolver,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
