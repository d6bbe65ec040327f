//! An instance's data by name, on their way to Python and back.

/// What the numbers of an array are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Element {
    Real,
    Whole,
    Flag,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Array {
    /// Row by row. A single number has an empty shape.
    Numbers {
        element: Element,
        shape: Vec<usize>,
        values: Vec<f64>,
    },
    Pair(f64, f64),
    Words(Vec<String>),
    Absent,
}

impl Array {
    pub fn real(value: f64) -> Self {
        Self::Numbers { element: Element::Real, shape: Vec::new(), values: vec![value] }
    }

    pub fn whole(value: usize) -> Self {
        Self::real(value as f64).of(Element::Whole)
    }

    pub fn reals(values: impl IntoIterator<Item = f64>) -> Self {
        let values: Vec<f64> = values.into_iter().collect();
        Self::Numbers { element: Element::Real, shape: vec![values.len()], values }
    }

    pub fn wholes(values: impl IntoIterator<Item = usize>) -> Self {
        Self::reals(values.into_iter().map(|value| value as f64)).of(Element::Whole)
    }

    pub fn matrix([rows, columns]: [usize; 2], cell: impl Fn(usize, usize) -> f64) -> Self {
        let values = (0..rows * columns).map(|at| cell(at / columns, at % columns)).collect();
        Self::Numbers { element: Element::Real, shape: vec![rows, columns], values }
    }

    /// A matrix of two columns.
    pub fn pairs(pairs: impl IntoIterator<Item = [usize; 2]>) -> Self {
        let values: Vec<f64> = pairs.into_iter().flatten().map(|value| value as f64).collect();
        Self::Numbers { element: Element::Whole, shape: vec![values.len() / 2, 2], values }
    }

    #[must_use]
    pub fn of(self, element: Element) -> Self {
        match self {
            Self::Numbers { shape, values, .. } => Self::Numbers { element, shape, values },
            other => other,
        }
    }
}

/// What is wrong with the array of this name.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("`{name}` {cause}")]
pub struct ArrayError {
    name: String,
    cause: String,
}

impl ArrayError {
    pub fn new(name: &str, cause: impl Into<String>) -> Self {
        Self { name: name.to_owned(), cause: cause.into() }
    }
}

/// Arrays by name. In a shape that is asked for, `None` stands for any length.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Arrays(pub Vec<(String, Array)>);

impl Arrays {
    #[must_use]
    pub fn with(mut self, name: &str, array: Array) -> Self {
        self.0.push((name.to_owned(), array));
        self
    }

    pub fn has(&self, name: &str) -> bool {
        *self.get(name) != Array::Absent
    }

    pub fn words(&self, name: &str) -> Result<&[String], ArrayError> {
        match self.get(name) {
            Array::Words(words) => Ok(words),
            _ => Err(ArrayError::new(name, "must be text")),
        }
    }

    pub fn real(&self, name: &str) -> Result<f64, ArrayError> {
        Ok(self.reals(name, &[])?[0])
    }

    pub fn whole(&self, name: &str, limit: usize) -> Result<usize, ArrayError> {
        Ok(self.wholes(name, &[], limit)?[0])
    }

    /// The length of an axis; 0 if there is no such axis.
    pub fn length(&self, name: &str, axis: usize) -> usize {
        match self.get(name) {
            Array::Numbers { shape, .. } => shape.get(axis).copied().unwrap_or(0),
            _ => 0,
        }
    }

    pub fn reals(&self, name: &str, shape: &[Option<usize>]) -> Result<&[f64], ArrayError> {
        let values = self.reals_with_gaps(name, shape)?;
        if values.iter().any(|value| value.is_nan()) {
            return Err(ArrayError::new(name, "has NaN where a number should be"));
        }
        Ok(values)
    }

    /// Each must be below `limit`.
    pub fn wholes(
        &self,
        name: &str,
        shape: &[Option<usize>],
        limit: usize,
    ) -> Result<Vec<usize>, ArrayError> {
        self.reals(name, shape)?.iter().map(|&value| whole(name, value, limit)).collect()
    }

    /// The rows of a matrix of two columns, each with its limit.
    pub fn pairs(&self, name: &str, limits: [usize; 2]) -> Result<Vec<[usize; 2]>, ArrayError> {
        let (rows, _) = self.reals(name, &[None, Some(2)])?.as_chunks::<2>();
        let pair = |&[first, second]: &[f64; 2]| {
            Ok([whole(name, first, limits[0])?, whole(name, second, limits[1])?])
        };
        rows.iter().map(pair).collect()
    }

    /// These may be NaN.
    pub fn reals_with_gaps(
        &self,
        name: &str,
        wanted: &[Option<usize>],
    ) -> Result<&[f64], ArrayError> {
        let Array::Numbers { shape, values, .. } = self.get(name) else {
            return Err(ArrayError::new(name, "is no array of numbers"));
        };
        let fits =
            |(wanted, length): (&Option<usize>, &usize)| wanted.is_none_or(|it| it == *length);
        let has_no_rows = values.is_empty() && wanted.first() == Some(&None);
        if has_no_rows && shape.first() == Some(&0)
            || shape.len() == wanted.len() && wanted.iter().zip(shape).all(fits)
        {
            return Ok(values);
        }
        let found: Vec<Option<usize>> = shape.iter().copied().map(Some).collect();
        let cause = format!("has the shape {}, but needs {}", in_words(&found), in_words(wanted));
        Err(ArrayError::new(name, cause))
    }

    fn get(&self, name: &str) -> &Array {
        self.0.iter().find(|(own, _)| own == name).map_or(&Array::Absent, |(_, array)| array)
    }
}

fn whole(name: &str, value: f64, limit: usize) -> Result<usize, ArrayError> {
    if value.fract() == 0.0 && (0.0..limit as f64).contains(&value) {
        return Ok(value as usize);
    }
    Err(ArrayError::new(name, format!("has {value}, but takes whole numbers below {limit}")))
}

fn in_words(shape: &[Option<usize>]) -> String {
    let word = |length: &Option<usize>| length.map_or("any".to_owned(), |it| it.to_string());
    let words: Vec<String> = shape.iter().map(word).collect();
    if words.is_empty() { "one number".to_owned() } else { words.join(" × ") }
}
