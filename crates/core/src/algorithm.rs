//! What a method for a problem must say of itself, and do.

use crate::{Conclusion, Parameters, Problem, Run, Stop};

/// A method for problem `P`. It sees the instance's numbers and its [`Run`], and nothing else.
pub trait Algorithm<P: Problem>: 'static {
    /// The name that `--algo` takes.
    const NAME: &'static str;
    const SUMMARY: &'static str;
    /// What one unit of a work budget is.
    const WORK: &'static str;
    /// Whether it proves the optimum when it has no budget.
    const EXACT: bool = false;
    /// Whether it ends by itself, and so needs no budget.
    const FINITE: bool = Self::EXACT;
    /// Whether it can use more than one thread.
    const THREADED: bool = false;
    /// The work budget under which `matheur check` records its steps: about a second's worth.
    const CHECK_WORK: u64 = 100;
    /// Whether it only adapts an algorithm of another problem, under which `check` and `list` have it.
    /// It gives way to any other of the same name.
    const IS_ADAPTER: bool = false;

    type Parameters: Parameters;

    fn solve(
        instance: &P::Instance,
        parameters: &Self::Parameters,
        run: &mut Run<P::Solution>,
    ) -> Result<Conclusion, Stop>;
}
