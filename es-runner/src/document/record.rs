//! Reading typed values from the tree, with errors that name the field.

use super::{Field, Node, Value};
use crate::error::{Error, Result};
use es_core::PerInput;
use es_core::names::hint;
use std::collections::HashSet;

/// Named fields, all of them known.
pub(crate) struct Record<'a>(&'a Node);

impl<'a> Record<'a> {
    /// The field `name`, if given, through one of the readers on [`Node`].
    pub(crate) fn optional<T>(
        &self,
        name: &str,
        read: impl FnOnce(&'a Node, &str) -> Result<T>,
    ) -> Result<Option<T>> {
        self.0.get(name).map(|node| read(node, name)).transpose()
    }

    /// The field `name`, or its type's default.
    pub(crate) fn or_default<T: Default>(
        &self,
        name: &str,
        read: impl FnOnce(&'a Node, &str) -> Result<T>,
    ) -> Result<T> {
        self.optional(name, read).map(Option::unwrap_or_default)
    }

    pub(crate) fn required<T>(
        &self,
        name: &str,
        read: impl FnOnce(&'a Node, &str) -> Result<T>,
    ) -> Result<T> {
        self.optional(name, read)?.ok_or_else(|| self.0.error(format!("`{name}` is required")))
    }
}

/// Each reader takes the name of the field that the node belongs to.
impl Node {
    fn expected(&self, name: &str, what: &str) -> Error {
        let found = match &self.value {
            Value::Number(_) | Value::Word(_) => self.place.text(),
            Value::Text(_) => "text",
            Value::List(_) => "a list",
            Value::Record { .. } => "named fields",
        };
        self.error(format!("`{name}` needs {what}, not {found:.40}"))
    }

    pub(crate) fn number(&self, name: &str) -> Result<f64> {
        match self.value {
            Value::Number(number) => Ok(number),
            _ => Err(self.expected(name, "a number")),
        }
    }

    pub(crate) fn positive(&self, name: &str) -> Result<f64> {
        let number = self.number(name).ok().filter(|x| *x > 0.0 && x.is_finite());
        number.ok_or_else(|| self.expected(name, "a positive number"))
    }

    /// A whole number from 0, which may be written as `1e6`.
    pub(crate) fn count(&self, name: &str) -> Result<u64> {
        self.count_from(0, name)
    }

    pub(crate) fn positive_count(&self, name: &str) -> Result<u64> {
        self.count_from(1, name)
    }

    fn count_from(&self, least: u8, name: &str) -> Result<u64> {
        let whole = self.number(name).ok().filter(|x| x.fract() == 0.0 && *x >= least.into());
        let whole =
            whole.ok_or_else(|| self.expected(name, &format!("a whole number from {least}")))?;
        if whole <= 9e15 {
            return Ok(whole as u64);
        }
        // Seeds use all 64 bits, which a float would round. RON reads a suffix only as its own type.
        let digits = self.place.text().split(['i', 'u']).next().unwrap_or_default();
        ron::from_str(digits).map_err(|_| {
            self.error(format!(
                "`{name}` is above the limit of 9e15, or of {} if written out in digits",
                u64::MAX
            ))
        })
    }

    pub(crate) fn text(&self, name: &str) -> Result<String> {
        match &self.value {
            Value::Text(text) | Value::Word(text) => Ok(text.clone()),
            Value::Number(_) => Ok(self.place.text().into()),
            _ => Err(self.expected(name, "text in double quotes")),
        }
    }

    pub(crate) fn list<'a, T>(
        &'a self,
        name: &str,
        read: impl Fn(&'a Self, &str) -> Result<T>,
    ) -> Result<Vec<T>> {
        match &self.value {
            Value::List(items) => items.iter().map(|item| read(item, name)).collect(),
            _ => Err(self.expected(name, "a list in [ ]")),
        }
    }

    pub(crate) fn numbers(&self, name: &str) -> Result<Vec<f64>> {
        self.list(name, Self::number)
    }

    pub(crate) fn texts(&self, name: &str) -> Result<Vec<String>> {
        self.list(name, Self::text)
    }

    pub(crate) fn matrix(&self, name: &str) -> Result<Vec<Vec<f64>>> {
        self.list(name, Self::numbers)
    }

    pub(crate) fn per_input(&self, name: &str) -> Result<PerInput> {
        match self.value {
            Value::List(_) => self.numbers(name).map(PerInput::Each),
            _ => self.number(name).map(PerInput::All),
        }
    }

    /// Named values in the order written, with no name twice.
    pub(crate) fn fields(&self, name: &str) -> Result<&[Field]> {
        let fields = match &self.value {
            Value::Record { fields, .. } => fields,
            Value::List(items) if items.is_empty() => return Ok(&[]),
            _ => return Err(self.expected(name, "named values")),
        };
        let mut seen = HashSet::new();
        match fields.iter().find(|field| !seen.insert(&field.name)) {
            Some(field) => {
                Err(Error::input(format!("`{}` is given twice", field.name)).at(&field.place))
            }
            None => Ok(fields),
        }
    }

    pub(crate) fn map<T>(
        &self,
        name: &str,
        read: impl Fn(&Self, &str) -> Result<T>,
    ) -> Result<Vec<(String, T)>> {
        let fields = self.fields(name)?.iter().filter(|field| !field.value.is_none());
        fields.map(|field| Ok((field.name.clone(), read(&field.value, &field.name)?))).collect()
    }

    /// The fields of `what`, each of which must be among `known`.
    pub(crate) fn record(&self, what: &str, known: &[&str]) -> Result<Record<'_>> {
        match self.fields(what)?.iter().find(|field| !known.contains(&field.name.as_str())) {
            Some(Field { name, place, .. }) => {
                Err(Error::input(format!("unknown field `{name:.60}` in {what}"))
                    .hint(hint(name, known.iter().copied()))
                    .at(place))
            }
            None => Ok(Record(self)),
        }
    }
}
