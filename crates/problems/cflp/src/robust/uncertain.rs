//! An instance with the size of its uncertainty.

use std::sync::OnceLock;

use matheur_core::{OptionKind, ReadOption, ReadOptions};
use matheur_text::{ReadError, Tokens};

use crate::{Instance, format};

/// Each option with its default and its largest value.
const OPTIONS: [(&str, f64, f64); 2] = [("deviation", 0.1, 1.0), ("omega", 1.0, 100.0)];
pub(super) const READ_OPTIONS: &[ReadOption] = &[
    format::CAPACITY,
    ReadOption::new(
        "deviation",
        OptionKind::Number,
        "the share by which a demand may deviate [default: 0.1]",
    ),
    ReadOption::new(
        "omega",
        OptionKind::Number,
        "the radius of the box or ellipsoid, in deviations [default: 1]",
    ),
];

/// Nominal data, whose demands may each deviate by a share.
#[derive(Clone, Debug)]
pub struct Uncertain {
    pub(super) nominal: Instance,
    pub(crate) deviation: f64,
    pub(crate) omega: f64,
    worst_case: OnceLock<Instance>,
}

impl Uncertain {
    pub fn nominal(&self) -> &Instance {
        &self.nominal
    }

    /// The radius of the box or ellipsoid, in shares of each demand: the survey's ε·Ω.
    pub fn radius(&self) -> f64 {
        self.deviation * self.omega
    }

    /// The data with every demand at the top of the box.
    pub(crate) fn worst_case(&self) -> &Instance {
        self.worst_case.get_or_init(|| {
            let mut worst = self.nominal.clone();
            worst
                .demands
                .iter_mut()
                .chain(&mut worst.costs)
                .for_each(|it| *it *= 1.0 + self.radius());
            worst
        })
    }

    /// The file may begin with a line such as `deviation 0.1 omega 2`, which the options override.
    pub(super) fn read(text: &str, options: &ReadOptions) -> Result<Self, ReadError> {
        let (mut tokens, mut values) = (Tokens::new(text), OPTIONS.map(|it| it.1));
        let mut words = 0;
        for ((name, _, most), value) in OPTIONS.into_iter().zip(&mut values) {
            if tokens.clone().next().is_some_and(|it| it.text.eq_ignore_ascii_case(name)) {
                tokens.next();
                (*value, words) = (tokens.amount(format_args!("`{name}`"))?, words + 2);
            }
            *value = options.values.get(name).copied().unwrap_or(*value);
            if *value > most {
                return Err(ReadError::new(format!(
                    "`{name}` must be from 0 to {most}, not {value}"
                )));
            }
        }
        let nominal = format::read(&blank(text, words), options)?;
        Ok(Self { nominal, deviation: values[0], omega: values[1], worst_case: OnceLock::new() })
    }

    pub(super) fn write(&self) -> String {
        format!("deviation {} omega {}\n{}", self.deviation, self.omega, self.nominal.to_orlib())
    }
}

/// The text with its first words blanked out, so that an error still names the right place.
fn blank(text: &str, words: usize) -> std::borrow::Cow<'_, str> {
    let Some(last) = Tokens::new(text).take(words).last() else { return text.into() };
    let end = last.text.as_ptr().addr() - text.as_ptr().addr() + last.text.len();
    (text[..end].replace(|it: char| !it.is_whitespace(), " ") + &text[end..]).into()
}
