//! The module `matheur._native`. The package in `python/matheur` gives it its documented form.

mod arrays;
mod background;
mod errors;
mod instance;
mod json;
mod requests;
mod subsolvers;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use super::arrays::file_of_arrays;
    #[pymodule_export]
    use super::instance::{Loaded, load};
    #[pymodule_export]
    use super::requests::{
        compare, name_from_here, name_program, problems, reproduce, secret_variables, solve, tune,
        verify,
    };
    #[pymodule_export]
    use super::subsolvers::{
        Allocation, ClosureSolver, FacilitySolver, KnapsackSolver, QuadraticKnapsackSolver,
        Selection, TourEvaluator, TransportationSolver,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
