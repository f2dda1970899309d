//! Who competes in a study, and the settings that each may choose from.

use crate::document::{Field, Node, Place, Record};
use crate::error::{Error, Result};
use crate::scenario::set_field;
use es_core::Rule;

/// One line of a ranking: changes to each scenario, and a grid of further changes to try.
#[derive(Default)]
pub(super) struct Contender {
    /// `None` to go by the name of its design or rule.
    pub(super) name: Option<String>,
    /// Where it was written.
    pub(super) place: Option<Place>,
    set: Vec<Field>,
    pub(super) grid: Vec<Axis>,
    /// Whether the study has `designs` too, whose default rule it then shares.
    beside_designs: bool,
}

/// A scenario field that a grid varies.
#[derive(Clone)]
pub(super) struct Axis {
    pub(super) field: String,
    place: Place,
    values: Vec<Node>,
}

impl Contender {
    /// The study's `designs` and then its `contenders`; with neither, each scenario as it is.
    pub(super) fn read_all(study: &Record) -> Result<Vec<Self>> {
        let grid = study.or_default("grid", read_grid)?;
        let design = |value: Node| {
            let place = value.place.clone();
            let set = vec![Field { name: "design".into(), place: place.clone(), value }];
            Self { name: None, place: Some(place), set, grid: grid.clone(), beside_designs: false }
        };
        let mut all: Vec<_> =
            study.or_default("designs", nonempty)?.into_iter().map(design).collect();
        let beside_designs = !all.is_empty();
        for entry in study.or_default("contenders", nonempty)? {
            all.push(Self { beside_designs, ..Self::read(&entry, &grid)? });
        }
        if all.is_empty() {
            all.push(Self { grid, ..Self::default() });
        }
        Ok(all)
    }

    fn read(entry: &Node, shared: &[Axis]) -> Result<Self> {
        let fields = entry.record("a contender", &["name", "set", "grid"])?;
        let name = fields.required("name", Node::text)?.trim().to_owned();
        if name.is_empty() || name.contains(char::is_control) {
            return Err(entry.nearest(&["name"]).error("`name` is empty, or is not one line"));
        }
        let (set, own) =
            (fields.or_default("set", Node::fields)?, fields.or_default("grid", read_grid)?);
        let is_set = |axis: &Axis| set.iter().any(|field| field.name == axis.field);
        if let Some(axis) = own.iter().find(|axis| is_set(axis)) {
            let message =
                format!("`{}` is in both the `set` and the `grid` of `{name}`", axis.field);
            return Err(Error::input(message).at(&axis.place));
        }
        if let Some(start) = set.iter().find(|field| field.name == "start") {
            return Err(Error::input("a contender cannot set `start`: all must start alike")
                .hint("use the study's `starts`")
                .at(&start.place));
        }
        let kept = |axis: &&Axis| !is_set(axis) && own.iter().all(|own| own.field != axis.field);
        let mut grid: Vec<_> = shared.iter().filter(kept).cloned().collect();
        grid.extend(own);
        Ok(Self {
            name: Some(name),
            place: Some(entry.place.clone()),
            set: set.to_vec(),
            grid,
            beside_designs: false,
        })
    }

    /// How many settings its grid has. It is a float, since a mistaken grid may have very many.
    pub(super) fn settings(&self) -> f64 {
        self.grid.iter().map(|axis| axis.values.len() as f64).product()
    }

    /// Changes a scenario's `document` to one of its settings, and returns each grid field's value.
    pub(super) fn apply(&self, setting: u64, document: &mut Node) -> Result<Vec<(&str, String)>> {
        for Field { name, place, value } in &self.set {
            set_field(document, name, place, value.clone())?;
        }
        let (mut stride, mut chosen) = (self.settings() as u64, Vec::new());
        for Axis { field, place, values } in &self.grid {
            stride /= values.len() as u64;
            let value = &values[(setting / stride) as usize % values.len()];
            set_field(document, field, place, value.clone())?;
            let text = value.number(field).map(|x| format!("{x:?}")).or_else(|_| value.text(field));
            chosen.push((&**field, text.unwrap_or_else(|_| value.to_string())));
        }
        let rule = document.get("rule").and_then(|rule| rule.text("rule").ok());
        if let Some(rule) = rule.and_then(|rule| Rule::from_name(&rule))
            && self.chooses("rule")
        {
            for field in for_other_rules(rule).into_iter().filter(|field| !self.chooses(field)) {
                write(document, field, "None")?;
            }
        }
        let has_rule = ["rule", "design", "gain"].iter().any(|field| document.get(field).is_some());
        if self.beside_designs && !has_rule {
            write(document, "rule", "SelfScaling")?;
        }
        Ok(chosen)
    }

    fn chooses(&self, field: &str) -> bool {
        self.set.iter().any(|set| set.name == field)
            || self.grid.iter().any(|axis| axis.field == field)
    }

    /// Adds its name to an `error` in `scenario`, since the fault may be in the two together.
    pub(super) fn blame(&self, error: Error, scenario: &str) -> Error {
        let Some(name) = &self.name else { return error };
        let mut hint = error.hint_text().map_or(String::new(), |hint| format!("{hint}. "));
        hint += &format!(
            "This is `{scenario}` as the contender `{name}` changes it; `None` in its `set` removes a field"
        );
        error.hint(hint)
    }
}

/// The fields that `rule` has no use for. A contender that chooses it drops the scenario's, so
/// that one scenario can serve every rule.
fn for_other_rules(rule: Rule) -> Vec<&'static str> {
    let filters = ["washout", "lowpass", "demodulation_delay"];
    let with_gain = ["gain", "omega", "frequencies", "final_amplitude", "outlier_limit"];
    let without_gain = ["hold", "average", "min_amplitude", "max_amplitude"];
    match rule {
        Rule::FixedGain => without_gain.into(),
        Rule::Bounded => [&without_gain[..], &filters, &["design"]].concat(),
        _ => [&with_gain[..], &filters].concat(),
    }
}

fn write(document: &mut Node, field: &str, value: &str) -> Result<()> {
    let place = document.place.clone();
    set_field(document, field, &place, Node::argument("", value, place.folder())?)
}

fn read_grid(grid: &Node, name: &str) -> Result<Vec<Axis>> {
    let axis = |Field { name, place, value }: &Field| {
        let instead = [("design", "designs"), ("start", "starts"), ("seed", "seeds")];
        if let Some((_, instead)) = instead.iter().find(|(field, _)| field == name) {
            let error = Error::input(format!("`grid` cannot vary `{name}`"));
            return Err(error.hint(format!("use the study's `{instead}`")).at(place));
        }
        Ok(Axis { field: name.clone(), place: place.clone(), values: nonempty(value, name)? })
    };
    grid.fields(name)?.iter().map(axis).collect()
}

pub(super) fn nonempty(node: &Node, name: &str) -> Result<Vec<Node>> {
    let items = node.list(name, |item, _| Ok(item.clone()))?;
    if items.is_empty() { Err(node.error(format!("`{name}` is empty"))) } else { Ok(items) }
}
