//! The built-in plants, by name.

use crate::entry::Entry;
use crate::parameters::Given;
use crate::{dynamic, objectives};
use es_core::Plant;
use es_core::names::{hint, same};
use es_formula::{BuildError, quoted};
use std::sync::LazyLock;

/// Every built-in plant.
pub fn catalog() -> impl Iterator<Item = &'static Entry> {
    static ENTRIES: LazyLock<Vec<Entry>> =
        LazyLock::new(|| objectives::entries().into_iter().chain(dynamic::entries()).collect());
    ENTRIES.iter()
}

/// The built-in plant `name` with `n` inputs, and `params` in place of its defaults. Letter case
/// does not matter in names, nor `_` against `-`.
pub fn builtin(
    name: &str,
    params: &[(String, f64)],
    n: usize,
) -> Result<Box<dyn Plant>, BuildError> {
    let entry = catalog().find(|entry| same(entry.name, name)).ok_or_else(|| {
        BuildError::new(format!("there is no built-in plant {}", quoted(name)))
            .hint(hint(name, catalog().map(Entry::name)))
            .at(&["name"])
    })?;
    entry.check_inputs(n)?;
    (entry.build)(&Given::new(entry.name, &entry.params, params, n)?)
}
