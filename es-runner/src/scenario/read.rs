//! From a document to a validated scenario.

use super::prior::Prior;
use super::{PlantSpec, Scenario, settings};
use crate::Catalog;
use crate::document::Node;
use crate::error::Result;
use es_core::{Hold, Nature, Rule};
use es_plants::SensorSettings;
use std::collections::HashSet;
use std::path::Path;
use std::sync::Arc;

/// The fields that are not the controller's settings.
const FIELDS: &[&str] = &["title", "plant", "names", "design", "objective", "prior", "sensor"];

impl Scenario {
    pub(crate) fn new(document: Node, catalog: &Catalog) -> Result<Self> {
        if let Some(list) = document.get("scenarios") {
            let error = list.error("this is a study, not a scenario");
            return Err(error.hint("run it with `es compare`"));
        }
        let document = Arc::new(document);
        let fields = document.record("a scenario", &[FIELDS, settings::FIELDS].concat())?;
        let plant = fields.required("plant", PlantSpec::read)?;
        let settings = settings::read(&fields, &document, &plant)?;
        let n = settings.start.len();
        let design = fields.optional("design", |node, name| {
            let found = catalog.find(&node.text(name)?, node.place.folder());
            found.map_err(|error| error.at(&node.place))
        })?;
        let file = Path::new(document.place.source_name()).file_name().unwrap_or_default();
        let title = fields.optional("title", Node::text)?;
        let names = fields.optional("names", |node, _| read_names(node, n, &plant))?;
        let mut scenario = Self {
            title: title.unwrap_or_else(|| file.display().to_string()),
            names: names.unwrap_or_else(|| (1..=n).map(|i| format!("x{i}")).collect()),
            design: design.map_or_else(|| catalog.find(es_designs::DEFAULT, Path::new(".")), Ok)?,
            sensor: fields.optional("sensor", read_sensor)?,
            steps: settings.steps.unwrap_or_default(),
            awaits_start: document.get("start").is_some_and(settings::is_current),
            objective: None,
            prior: Arc::default(),
            nature: Nature::default(),
            catalog: catalog.clone(),
            document: document.clone(),
            plant,
            settings,
        };
        if let Some(text) = fields.optional("objective", Node::text)? {
            let objective = es_formula::objective(&text, &scenario.names);
            scenario.objective = Some(objective.map_err(|e| scenario.build_error("objective", e))?);
        }
        // The plant is checked against valid settings, and then says which defaults suit it.
        scenario.choose_rule()?;
        scenario.blank_controller()?;
        scenario.sensor()?;
        scenario.nature = scenario.check_plant()?;
        scenario.choose_rule()?;
        scenario.choose_hold();
        if let Some(node) = document.get("prior") {
            scenario.prior =
                Arc::new(Prior::read(node, &scenario.blank_controller()?, &scenario.names)?);
        }
        Ok(scenario)
    }

    fn choose_rule(&mut self) -> Result<()> {
        let (settings, design) = (&mut self.settings, self.document.get("design"));
        if self.document.get("rule").is_none() {
            let given =
                ["objective", "prior"].iter().any(|field| self.document.get(field).is_some());
            let preferred = given || self.nature.is_dear(self.steps);
            settings.rule = Some(match settings.default_rule(preferred) {
                // Whoever names a design means to see it at work.
                Rule::Fitted if design.is_some() => Rule::SelfScaling,
                rule => rule,
            });
        }
        match design.filter(|_| settings.rule == Some(Rule::Bounded)) {
            Some(node) => Err(node
                .error("`design` has no effect with `rule: Bounded`, which has a dither of its own")
                .hint("remove one of the two")),
            None => Ok(()),
        }
    }

    fn choose_hold(&mut self) {
        let late = self.sensor.as_ref().is_some_and(|s| s.delay > 0.0 || s.lag > 0.0);
        if self.settings.gain.is_none() && (self.nature.has_memory || late) {
            self.settings.hold.get_or_insert(Hold::Auto);
        }
    }
}

fn read_names(node: &Node, n: usize, plant: &PlantSpec) -> Result<Vec<String>> {
    let names = node.texts("names")?;
    if names.len() != n {
        return Err(node.error(format!(
            "`names` needs one entry an input: it has {}, and `start` has {n}",
            names.len()
        )));
    }
    // Each name heads two columns of a trace, beside these.
    let mut columns = HashSet::from(["t".to_owned(), "cost".to_owned()]);
    for (i, name) in names.iter().enumerate() {
        let problem = if name.trim().is_empty()
            || name.contains(|c: char| c.is_control() || c == '{' || c == '}')
        {
            Some(format!("{name:?} is empty, or has a brace or a control character"))
        } else if !(columns.insert(name.clone()) && columns.insert(format!("{name}_applied"))) {
            Some(format!("`{name}` is taken"))
        } else {
            es_plants::check_name(name).err().filter(|_| plant.form.has_formulas())
        };
        if let Some(problem) = problem {
            return Err(node.nearest(&[i.to_string()]).error(format!("`names`: {problem}")));
        }
    }
    Ok(names)
}

fn read_sensor(node: &Node, name: &str) -> Result<SensorSettings> {
    let fields = node.record(name, &["noise", "delay", "lag"])?;
    let mut sensor = SensorSettings::default();
    sensor.noise = fields.or_default("noise", Node::number)?;
    sensor.delay = fields.or_default("delay", Node::number)?;
    sensor.lag = fields.or_default("lag", Node::number)?;
    Ok(sensor)
}
