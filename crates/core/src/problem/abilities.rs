//! The optional traits of a problem. [`Problem::abilities`] lists those that it implements.

use matheur_text::ReadError;
use serde_json::Value;

use super::{ArrayError, Arrays, Problem, ReadOptions};
use crate::{Facts, Picture, Sense};

/// Its files can be told from those of other problems, so that a user need not name it.
pub trait Detected: Problem {
    fn is_implied(text: &str, options: &ReadOptions) -> bool;
}

/// It makes instances, the same on every platform.
pub trait Generated: Problem {
    /// The text of a small one, for `check`, and in place of a public file that is missing.
    fn stand_in(seed: u64) -> String;

    /// The file of the catalog's generated instance `id`.
    fn generate(_id: &str) -> Option<String> {
        None
    }
}

/// It tells reports more than the objective.
pub trait Described: Problem {
    /// What the reader chose where the file can be read in two ways.
    fn notes(_instance: &Self::Instance) -> Vec<String> {
        Vec::new()
    }

    /// Figures of a feasible solution and its instance.
    fn facts(_instance: &Self::Instance, _solution: &Self::Solution) -> Facts {
        Facts::new()
    }

    /// A drawing of a feasible solution, if the instance has coordinates.
    fn picture(_instance: &Self::Instance, _solution: &Self::Solution) -> Option<Picture> {
        None
    }
}

/// Each instance says whether it is to be minimised or maximised.
pub trait OwnSense: Problem {
    fn sense(instance: &Self::Instance) -> Sense;
}

/// An instance may lie in several files, which differ in their extensions.
pub trait Companions: Problem {
    const EXTENSIONS: &'static [&'static str];

    /// As [`Problem::read`], with the extension and text of each companion that is there.
    fn read_with(
        text: &str,
        companions: &[(&str, &str)],
        options: &ReadOptions,
    ) -> Result<Self::Instance, ReadError>;
}

/// Its solutions come in other forms than their JSON too.
pub trait SolutionForms: Problem {
    /// Reads a solution in the field's own format.
    fn read_solution(_instance: &Self::Instance, _text: &str) -> Reading<Self::Solution> {
        None
    }

    /// The usual JSON of a solution that is given in another form, such as by its columns' names.
    fn usual_form(_instance: &Self::Instance, _solution: &Value) -> Option<Result<Value, String>> {
        None
    }
}

/// Python gets its data as arrays, and makes instances from arrays.
pub trait Tabulated: Problem {
    fn arrays(instance: &Self::Instance) -> Arrays;

    /// Its counts by name, such as of sites and customers. Reports group results by them.
    fn sizes(instance: &Self::Instance) -> Sizes;

    /// The text of the instance's file, so that the reader's checks hold for arrays too.
    fn file_of(arrays: &Arrays) -> Result<String, ArrayError>;
}

pub type Sizes = Vec<(&'static str, usize)>;

/// None if the text is not in the format that was tried.
pub type Reading<T> = Option<Result<T, ReadError>>;

/// A file format for MIP models.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ModelFormat {
    /// Free MPS.
    Mps,
    /// CPLEX's LP format.
    Lp,
}

/// A solution from the file of a MIP solver.
#[derive(Clone, Debug)]
pub struct Imported<S> {
    /// Or else the model's rows and bounds that it breaks.
    pub solution: Result<S, Vec<String>>,
    /// The objective that the file states, and the one that its values have in the model.
    pub claim: Option<(f64, f64)>,
}

type Instance<P> = <P as Problem>::Instance;
type Solution<P> = <P as Problem>::Solution;
type Read<P> = fn(&str, &[(&str, &str)], &ReadOptions) -> Result<Instance<P>, ReadError>;
type Export<P> = fn(&Instance<P>, ModelFormat) -> Option<String>;
type Import<P> = fn(&Instance<P>, &str) -> Reading<Imported<Solution<P>>>;
type UsualForm<P> = fn(&Instance<P>, &Value) -> Option<Result<Value, String>>;
pub(crate) type FileOf = fn(&Arrays) -> Result<String, ArrayError>;

/// A list of the optional traits that `P` implements, as in `Abilities::none().detected().generated()`.
pub struct Abilities<P: Problem> {
    pub(crate) is_implied: fn(&str, &ReadOptions) -> bool,
    pub(crate) stand_in: Option<fn(u64) -> String>,
    pub(crate) generate: fn(&str) -> Option<String>,
    pub(crate) notes: fn(&P::Instance) -> Vec<String>,
    pub(crate) facts: fn(&P::Instance, &P::Solution) -> Facts,
    pub(crate) picture: fn(&P::Instance, &P::Solution) -> Option<Picture>,
    pub(crate) own_sense: Option<fn(&P::Instance) -> Sense>,
    pub(crate) companions: &'static [&'static str],
    pub(crate) read: Read<P>,
    pub(crate) read_solution: fn(&P::Instance, &str) -> Reading<P::Solution>,
    pub(crate) usual_form: UsualForm<P>,
    pub(crate) arrays: fn(&P::Instance) -> Arrays,
    pub(crate) sizes: fn(&P::Instance) -> Sizes,
    pub(crate) file_of: Option<FileOf>,
    pub(crate) export: Export<P>,
    pub(crate) import: Import<P>,
}

impl<P: Problem> Abilities<P> {
    pub fn none() -> Self {
        Self {
            is_implied: |_, _| false,
            stand_in: None,
            generate: |_| None,
            notes: |_| Vec::new(),
            facts: |_, _| Facts::new(),
            picture: |_, _| None,
            own_sense: None,
            companions: &[],
            read: |text, _, options| P::read(text, options),
            read_solution: |_, _| None,
            usual_form: |_, _| None,
            arrays: |_| Arrays::default(),
            sizes: |_| Sizes::new(),
            file_of: None,
            export: |_, _| None,
            import: |_, _| None,
        }
    }

    pub fn detected(self) -> Self
    where
        P: Detected,
    {
        Self { is_implied: P::is_implied, ..self }
    }

    pub fn generated(self) -> Self
    where
        P: Generated,
    {
        Self { stand_in: Some(P::stand_in), generate: P::generate, ..self }
    }

    pub fn described(self) -> Self
    where
        P: Described,
    {
        Self { notes: P::notes, facts: P::facts, picture: P::picture, ..self }
    }

    pub fn with_own_sense(self) -> Self
    where
        P: OwnSense,
    {
        Self { own_sense: Some(P::sense), ..self }
    }

    pub fn with_companions(self) -> Self
    where
        P: Companions,
    {
        Self { companions: P::EXTENSIONS, read: P::read_with, ..self }
    }

    pub fn with_solution_forms(self) -> Self
    where
        P: SolutionForms,
    {
        Self { read_solution: P::read_solution, usual_form: P::usual_form, ..self }
    }

    pub fn tabulated(self) -> Self
    where
        P: Tabulated,
    {
        Self { arrays: P::arrays, sizes: P::sizes, file_of: Some(P::file_of), ..self }
    }

    /// It writes its MIP model for other solvers, and reads their solutions. The trait `Modelled` gives both.
    pub fn with_model_files(self, export: Export<P>, import: Import<P>) -> Self {
        Self { export, import, ..self }
    }

    /// That of the instance, or else that of the problem.
    pub fn sense(&self, instance: &P::Instance) -> Sense {
        self.own_sense.map_or(P::SENSE, |sense| sense(instance))
    }
}
