//! From the arguments to a command.

use std::process::ExitCode;
use std::sync::Arc;

use matheur_core::Registry;
use matheur_suite::{Failure, Suite, WORKER};

use crate::arguments::{self, Command};
use crate::console::{self, Console};
use crate::{BUILD, commands};

/// Runs the command line with the algorithms of `registry`. Call it first in your `main`, and do
/// nothing else there: each run starts the program again as its worker.
pub fn main(registry: Registry) -> ExitCode {
    // Each run pays for a worker's start, of which building the parser is a tenth.
    let is_worker = std::env::args_os().skip(1).eq([WORKER]);
    let command = if is_worker { Command::Worker } else { arguments::parse(&registry) };
    match run(command, registry) {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => {
            console::note(format_args!("error: {failure}"));
            ExitCode::from(failure.exit_code())
        }
    }
}

fn run(command: Command, registry: Registry) -> Result<(), Failure> {
    match command {
        Command::Solve(it) => commands::solve::run(&lazy_suite(registry)?, &it),
        Command::Verify(it) => commands::verify::run(&lazy_suite(registry)?, &it),
        Command::BestKnown(it) => commands::best_known::show(&suite(registry)?, &it),
        Command::Submit(it) => commands::best_known::submit(&lazy_suite(registry)?, &it),
        Command::List(it) => commands::list::run(&suite(registry)?, &it),
        Command::Fetch(it) => commands::fetch::run(&suite(registry)?, &it),
        Command::Generate(it) => {
            let checksum = suite(registry)?.generate(&it.id, &it.out)?;
            console::print(format_args!("{checksum}  {}", it.out.display()))
        }
        Command::Export(it) => suite(registry)?.export(&it.instance.name(), &it.out),
        Command::Robustness(it) => commands::robustness::run(&suite(registry)?, &it),
        Command::Reproduce(it) => commands::reproduce::run(&suite(registry)?, &it),
        Command::Archive(it) => commands::archive::run(&suite(registry)?, &it),
        Command::Run(it) => commands::run::run(&suite(registry)?, &it),
        Command::Compare(it) => commands::compare::run(&suite(registry)?, &it),
        Command::New(it) => commands::new::run(&lazy_suite(registry)?, &it),
        Command::Tune(it) => commands::tune::run(&suite(registry)?, &it),
        Command::IraceRunner(it) => commands::tune::serve_irace(&suite(registry)?, &it),
        Command::Check(it) => commands::check::run(&suite(registry)?, it),
        Command::Replay(it) => commands::replay::run(&suite(registry)?, &it),
        Command::Report(it) => commands::report::run(&suite(registry)?, &it),
        Command::Pack(it) => commands::pack::pack(&suite(registry)?, &it),
        Command::Audit(it) => commands::pack::audit(&suite(registry)?, &it),
        Command::Status(it) => commands::cluster::status(&lazy_suite(registry)?, &it.dir),
        Command::Cancel(it) => commands::cluster::cancel(&it.dir),
        Command::Merge(it) => commands::cluster::merge(&suite(registry)?, &it),
        Command::Cite { dir } => console::print(lazy_suite(registry)?.cite(dir.as_deref())?),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(
                shell,
                &mut arguments::parser(&registry),
                "matheur",
                &mut script,
            );
            console::print(String::from_utf8_lossy(&script))
        }
        Command::SlurmTask { task, done } => {
            let suite = lazy_suite(registry)?;
            Ok(matheur_lab::slurm::serve(&task, &done, &suite.executor()?, &suite.environment())?)
        }
        Command::Worker => {
            let (take, release) =
                (matheur_mip::Solver::take_licence, matheur_mip::Solver::release_licences);
            Ok(matheur_lab::serve(&registry, matheur_lab::Licences { take, release })?)
        }
    }
}

/// For a command on one instance, which should not pay for reading the whole catalog.
fn lazy_suite(registry: Registry) -> Result<Suite, Failure> {
    Suite::new(&BUILD, registry, Arc::new(Console))
}

fn suite(registry: Registry) -> Result<Suite, Failure> {
    let suite = lazy_suite(registry)?;
    suite.catalog.validate()?;
    Ok(suite)
}
