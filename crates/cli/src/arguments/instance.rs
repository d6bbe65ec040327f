//! How an instance is named and read.

use clap::Args;
use matheur_suite::InstanceName;

use super::values::{finite, positive};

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
    /// The capacity of every site, for a file that leaves it open; or of every knapsack
    #[arg(long, value_name = "N", value_parser = positive, allow_negative_numbers = true)]
    pub(crate) capacity: Option<f64>,
    /// For qmkp: so many knapsacks share 80% of the total weight, unless --capacity is given
    #[arg(long, value_name = "M", value_parser = positive, allow_negative_numbers = true)]
    pub(crate) knapsacks: Option<f64>,
    /// For the robust problems: the share by which a demand may deviate [default: 0.1]
    #[arg(long, value_name = "SHARE", value_parser = finite, allow_negative_numbers = true)]
    pub(crate) deviation: Option<f64>,
    /// For the robust problems: the radius of the box or ellipsoid, in deviations [default: 1]
    #[arg(long, value_name = "RADIUS", value_parser = finite, allow_negative_numbers = true)]
    pub(crate) omega: Option<f64>,
    /// The radius of a cone's base [default: 2]
    #[arg(long, value_name = "BLOCKS", value_parser = finite, allow_negative_numbers = true, help_heading = "Mines in phases (cpit-p)")]
    pub(crate) radius: Option<f64>,
    /// The angle of the walls of a block model in a CSV file; or of a cone's, with blocks as cubes [default: that of the precedences]
    #[arg(long, value_name = "DEGREES", value_parser = finite, allow_negative_numbers = true, help_heading = "Mines in phases (cpit-p)")]
    pub(crate) slope: Option<f64>,
    /// For a .upit file: the tonnes that may be mined in a period
    #[arg(long, value_name = "N", value_parser = finite, allow_negative_numbers = true, help_heading = "Mines in phases (cpit-p)")]
    pub(crate) mining_capacity: Option<f64>,
    /// For a .upit file: the tonnes that may be processed in a period
    #[arg(long, value_name = "N", value_parser = finite, allow_negative_numbers = true, help_heading = "Mines in phases (cpit-p)")]
    pub(crate) plant_capacity: Option<f64>,
    /// For a .upit file: the discount rate
    #[arg(long, value_name = "RATE", value_parser = finite, allow_negative_numbers = true, help_heading = "Mines in phases (cpit-p)")]
    pub(crate) discount_rate: Option<f64>,
    /// For a .upit file: the column of the .blocks file with the tonnes, counted from 1
    #[arg(long, value_name = "N", value_parser = finite, allow_negative_numbers = true, help_heading = "Mines in phases (cpit-p)")]
    pub(crate) tonnage_column: Option<f64>,
    /// For a .upit file: the column of the .blocks file in which 1 marks ore
    #[arg(long, value_name = "N", value_parser = finite, allow_negative_numbers = true, help_heading = "Mines in phases (cpit-p)")]
    pub(crate) destination_column: Option<f64>,
    /// For brp: the most blocks in a stack [default: two more than the tallest]
    #[arg(long, value_name = "N", value_parser = finite, allow_negative_numbers = true, help_heading = "The survey's problems")]
    pub(crate) height: Option<f64>,
    /// For sbh: the length of the sequence
    #[arg(long, value_name = "N", value_parser = finite, allow_negative_numbers = true, help_heading = "The survey's problems")]
    pub(crate) length: Option<f64>,
    /// For lad: the folds of the cross-validation [default: 10]
    #[arg(long, value_name = "N", value_parser = finite, allow_negative_numbers = true, help_heading = "The survey's problems")]
    pub(crate) folds: Option<f64>,
    /// For lad: so many first columns are left out
    #[arg(long, value_name = "N", value_parser = finite, allow_negative_numbers = true, help_heading = "The survey's problems")]
    pub(crate) id_columns: Option<f64>,
}

impl Instance {
    pub(crate) fn name(&self) -> InstanceName {
        let options = [
            ("capacity", self.capacity),
            ("deviation", self.deviation),
            ("knapsacks", self.knapsacks),
            ("omega", self.omega),
            ("radius", self.radius),
            ("slope", self.slope),
            ("mining-capacity", self.mining_capacity),
            ("plant-capacity", self.plant_capacity),
            ("discount-rate", self.discount_rate),
            ("tonnage-column", self.tonnage_column),
            ("destination-column", self.destination_column),
            ("height", self.height),
            ("length", self.length),
            ("folds", self.folds),
            ("id-columns", self.id_columns),
        ];
        let given = options.into_iter().filter_map(|(name, it)| Some((name.to_owned(), it?)));
        InstanceName {
            instance: self.instance.clone(),
            problem: self.problem.clone(),
            format: self.format.clone(),
            options: given.collect(),
        }
    }
}
