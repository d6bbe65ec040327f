//! How an instance is named and read.

use std::collections::BTreeMap;

use clap::{Arg, ArgGroup, ArgMatches, Args, Command, FromArgMatches, Id};
use matheur_core::Registry;
use matheur_suite::InstanceName;

use super::values::finite;

/// The group of the flags that come from the problems.
const OPTION: &str = "option";

#[derive(Args, Clone)]
pub(crate) struct Instance {
    /// A catalog id such as orlib/capa-8000, or a file
    pub(crate) instance: String,
    /// The problem, where the instance does not imply it, or a study file that declares it
    #[arg(long, value_name = "P")]
    pub(crate) problem: Option<String>,
    /// The file's format, where it cannot be detected
    #[arg(long, value_name = "F")]
    pub(crate) format: Option<String>,
    #[command(flatten)]
    options: Options,
}

impl Instance {
    pub(crate) fn name(&self) -> InstanceName {
        InstanceName {
            instance: self.instance.clone(),
            problem: self.problem.clone(),
            format: self.format.clone(),
            options: self.options.0.clone(),
        }
    }
}

/// The values of the flags that [`with_options`] adds.
#[derive(Clone)]
struct Options(BTreeMap<String, f64>);

/// Gives a command on one instance a flag for each option that a problem declares.
pub(crate) fn with_options(command: Command, registry: &Registry) -> Command {
    if command.get_groups().all(|group| group.get_id() != OPTION) {
        return command;
    }
    let mut uses: BTreeMap<&str, BTreeMap<&str, Vec<&str>>> = BTreeMap::new();
    for family in registry.families() {
        for option in family.options {
            uses.entry(option.name).or_default().entry(option.about).or_default().push(family.name);
        }
    }
    // An option that has the name of another flag can still be given in a study.
    uses.retain(|&name, _| command.get_arguments().all(|flag| flag.get_long() != Some(name)));
    command.args(uses.into_iter().map(|(name, meanings)| {
        let lines =
            meanings.iter().map(|(about, names)| format!("For {}: {about}", names.join(", ")));
        Arg::new(name)
            .long(name)
            .group(OPTION)
            .value_name("N")
            .value_parser(finite)
            .allow_negative_numbers(true)
            .help(lines.collect::<Vec<String>>().join("\n"))
            .help_heading("Options of the problems")
    }))
}

impl Args for Options {
    fn augment_args(command: Command) -> Command {
        command.group(ArgGroup::new(OPTION).multiple(true))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for Options {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let given = matches.get_many::<Id>(OPTION).into_iter().flatten();
        let value = |name: &Id| Some((name.to_string(), *matches.get_one(name.as_str())?));
        Ok(Self(given.filter_map(value).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|options| *self = options)
    }
}
