//! A scenario's text, and the overrides that are applied to it.

use super::Scenario;
use crate::Catalog;
use crate::document::{Node, Place, Value};
use crate::error::{Error, Result};
use std::path::Path;

/// A scenario that has been read but not validated, so that its fields can still be set.
///
/// ```
/// use es_runner::{Catalog, Draft};
///
/// let draft = Draft::parse("bowl", r#"(plant: Formula(cost: "x1^2"), start: [1], steps: 50)"#)?;
/// let scenario = draft.set("amplitude=0.2")?.set("sensor.noise=0.01")?.check(&Catalog::new())?;
/// assert_eq!(scenario.run()?.steps, 50);
/// # Ok::<(), es_runner::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Draft(Node);

impl Draft {
    /// Reads a file.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        Node::read(path.as_ref()).map(Self)
    }

    /// Reads `text`, which messages call `name`. Its paths start from the working folder.
    pub fn parse(name: &str, text: &str) -> Result<Self> {
        Node::parse(name, text, Path::new(".")).map(Self)
    }

    /// Applies `field=value`, as `--set` does. Dots reach inside a field, and `None` removes one.
    pub fn set(mut self, text: &str) -> Result<Self> {
        let given = text.split_once('=').filter(|(_, value)| !value.trim().is_empty());
        let Some((path, value)) = given else {
            return Err(Error::input(format!("--set needs field=value, not `{text}`")));
        };
        let (path, folder) = (path.trim(), self.0.place.folder());
        let place = Node::argument("--set", path, folder)?.place;
        let value = Node::argument(&format!("--set {path}"), value, folder)?;
        set_field(&mut self.0, path, &place, value)?;
        Ok(self)
    }

    /// Validates it, with the designs and plants of `catalog`.
    pub fn check(self, catalog: &Catalog) -> Result<Scenario> {
        Scenario::new(self.0, catalog)
    }
}

/// Overrides one field of a scenario's document. `steps` and `duration` replace each other.
pub(crate) fn set_field(document: &mut Node, path: &str, place: &Place, value: Node) -> Result<()> {
    if let (Value::Record { fields, .. }, "steps" | "duration", false) =
        (&mut document.value, path, value.is_none())
    {
        fields.retain(|field| field.name != "steps" && field.name != "duration");
    }
    document.set(path, place, value)
}
