//! The constants of a built-in plant, and the user's changes to them.

use es_core::names::{hint, same};
use es_formula::{BuildError, quoted};

/// A set of named constants.
pub(crate) trait Parameters: Sized {
    const DEFAULTS: &[(&str, f64)];

    fn read(given: &Given) -> Result<Self, BuildError>;
}

/// Declares a struct of [`Parameters`]. Each field names the method of [`Given`] that checks it.
macro_rules! parameters {
    ($(#[$doc:meta])* $name:ident { $($field:ident: $kind:ident = $default:expr),* $(,)? }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, PartialEq)]
        pub(crate) struct $name { $($field: f64),* }

        impl Default for $name {
            fn default() -> Self {
                Self { $($field: $default),* }
            }
        }

        impl $crate::parameters::Parameters for $name {
            const DEFAULTS: &[(&str, f64)] = &[$((stringify!($field), $default)),*];

            fn read(_given: &$crate::parameters::Given) -> Result<Self, es_formula::BuildError> {
                Ok(Self { $($field: _given.$kind(stringify!($field), $default)?),* })
            }
        }
    };
}
pub(crate) use parameters;

/// What the user asked of a built-in plant.
pub(crate) struct Given<'a> {
    params: &'a [(String, f64)],
    pub(crate) inputs: usize,
}

impl<'a> Given<'a> {
    /// Refuses a parameter that is not among `plant`'s `defaults`, or that is set twice.
    pub(crate) fn new(
        plant: &str,
        defaults: &[(&str, f64)],
        params: &'a [(String, f64)],
        inputs: usize,
    ) -> Result<Self, BuildError> {
        let known = || defaults.iter().map(|(name, _)| *name);
        for (i, (name, _)) in params.iter().enumerate() {
            let error = if !known().any(|known| same(known, name)) {
                BuildError::new(format!("`{plant}` has no parameter {}", quoted(name)))
                    .hint(hint(name, known()))
            } else if params[..i].iter().any(|(earlier, _)| same(earlier, name)) {
                BuildError::new(format!("the parameter {} is set twice", quoted(name)))
            } else {
                continue;
            };
            return Err(error.at(&["params", name]));
        }
        Ok(Self { params, inputs })
    }

    pub(crate) fn any(&self, name: &str, default: f64) -> Result<f64, BuildError> {
        self.checked(name, default, "a finite number", |_| true)
    }

    pub(crate) fn positive(&self, name: &str, default: f64) -> Result<f64, BuildError> {
        self.checked(name, default, "a positive number", |value| value > 0.0)
    }

    pub(crate) fn non_negative(&self, name: &str, default: f64) -> Result<f64, BuildError> {
        self.checked(name, default, "zero or a positive number", |value| value >= 0.0)
    }

    pub(crate) fn whole(&self, name: &str, default: f64) -> Result<f64, BuildError> {
        let valid = |value: f64| (0.0..=1e15).contains(&value) && value.fract() == 0.0;
        self.checked(name, default, "a whole number from 0 to 1e15", valid)
    }

    fn checked(
        &self,
        name: &str,
        default: f64,
        wanted: &str,
        valid: fn(f64) -> bool,
    ) -> Result<f64, BuildError> {
        match self.params.iter().find(|(typed, _)| same(typed, name)) {
            None => Ok(default),
            Some(&(_, value)) if value.is_finite() && valid(value) => Ok(value),
            Some((typed, value)) => {
                let message = format!("the parameter `{name}` must be {wanted}, not {value:?}");
                Err(BuildError::new(message).at(&["params", typed]))
            }
        }
    }
}
