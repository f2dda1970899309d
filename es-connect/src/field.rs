//! Reading a plant's description, without knowing the format of the file that holds it.

use std::fmt::Debug;

/// A value in a scenario. Each reader takes the name by which messages call the value.
pub trait Field: Sized {
    /// A mistake, with its place in the file.
    type Error;

    /// An error that points at this value, perhaps with something to try.
    fn refuse(&self, message: String, hint: Option<String>) -> Self::Error;

    /// The field `name` of this record, if it is given.
    fn field(&self, name: &str) -> Option<&Self>;

    /// Refuses anything but a record whose fields are among `known`.
    fn expect_fields(&self, name: &str, known: &[&str]) -> Result<(), Self::Error>;

    /// This text or bare word.
    fn as_text(&self, name: &str) -> Result<String, Self::Error>;

    /// This number.
    fn as_number(&self, name: &str) -> Result<f64, Self::Error>;

    /// The items of this list.
    fn items(&self, name: &str) -> Result<Vec<&Self>, Self::Error>;

    /// The names and values of this map, in the order written.
    fn entries(&self, name: &str) -> Result<Vec<(&str, &Self)>, Self::Error>;
}

/// The readers that follow from a [`Field`]'s own.
pub(crate) trait Read: Field {
    fn optional<T>(
        &self,
        name: &str,
        read: impl FnOnce(&Self, &str) -> Result<T, Self::Error>,
    ) -> Result<Option<T>, Self::Error> {
        self.field(name).map(|field| read(field, name)).transpose()
    }

    fn required<T>(
        &self,
        name: &str,
        read: impl FnOnce(&Self, &str) -> Result<T, Self::Error>,
    ) -> Result<T, Self::Error> {
        self.optional(name, read)?.ok_or_else(|| self.refuse(format!("`{name}` is required"), None))
    }

    fn list<T>(
        &self,
        name: &str,
        read: impl Fn(&Self, &str) -> Result<T, Self::Error>,
    ) -> Result<Vec<T>, Self::Error> {
        self.items(name)?.into_iter().map(|item| read(item, name)).collect()
    }

    fn texts(&self, name: &str) -> Result<Vec<String>, Self::Error> {
        self.list(name, Self::as_text)
    }

    /// The map in the field `name`, which is empty if there is no such field.
    fn map<T>(
        &self,
        name: &str,
        read: impl Fn(&Self, &str) -> Result<T, Self::Error>,
    ) -> Result<Vec<(String, T)>, Self::Error> {
        let entries = self.field(name).map_or(Ok(Vec::new()), |map| map.entries(name))?;
        entries.into_iter().map(|(key, value)| Ok((key.into(), read(value, key)?))).collect()
    }

    /// A number that `is_valid` accepts, and that `what` describes.
    fn number_that(
        &self,
        name: &str,
        what: &str,
        is_valid: impl FnOnce(f64) -> bool,
    ) -> Result<f64, Self::Error> {
        let number = self.as_number(name)?;
        if number.is_finite() && is_valid(number) {
            return Ok(number);
        }
        Err(self.refuse(format!("`{name}` needs {what}, not {number}"), None))
    }

    fn finite(&self, name: &str) -> Result<f64, Self::Error> {
        self.number_that(name, "a finite number", |_| true)
    }

    fn whole(&self, name: &str, most: u16) -> Result<u16, Self::Error> {
        let is_valid = |x: f64| x.fract() == 0.0 && (0.0..=most.into()).contains(&x);
        Ok(self.number_that(name, &format!("a whole number from 0 to {most}"), is_valid)? as u16)
    }

    /// Which of `options` the field `name` spells. The first is the default.
    fn choice<T: Copy + Debug>(&self, name: &str, options: &[T]) -> Result<T, Self::Error> {
        let Some(field) = self.field(name) else { return Ok(options[0]) };
        let word = field.as_text(name)?;
        let spellings: Vec<_> = options.iter().map(|option| format!("{option:?}")).collect();
        match spellings.iter().position(|spelling| spelling.eq_ignore_ascii_case(&word)) {
            Some(place) => Ok(options[place]),
            None => {
                let message =
                    format!("`{name}` is one of {}, not `{word:.60}`", spellings.join(", "));
                Err(field.refuse(message, None))
            }
        }
    }
}

impl<F: Field> Read for F {}
