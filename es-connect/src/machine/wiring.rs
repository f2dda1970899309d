//! Which of a machine's channels a scenario uses, and for what.

use super::link::Channels;
use super::setpoint::{Setpoint, rounding};
use crate::field::{Field, Read};
use crate::{OpenError, Setup};
use es_core::{Nature, PerInput};

/// The fields that every machine has, with `C` as the protocol's way to name a channel.
#[derive(Debug, serde::Serialize)]
pub(crate) struct Wiring<C> {
    pub(crate) inputs: Vec<C>,
    pub(super) readbacks: Vec<C>,
    /// A journal leaves it out, since a user may need to raise it to go on.
    #[serde(skip)]
    pub(super) tolerance: Option<PerInput>,
    /// With the cost first.
    pub(super) outputs: Vec<(String, C)>,
    /// The outputs that are updated only when they change, so that their age says nothing.
    #[serde(skip)]
    pub(super) on_change: Vec<String>,
}

pub(super) fn nature() -> Nature {
    let mut nature = Nature::default();
    (nature.has_memory, nature.is_foreign, nature.may_be_real) = (true, true, true);
    (nature.is_machine, nature.dear_up_to) = (true, u64::MAX);
    nature
}

fn read_tolerance<F: Field>(field: &F, name: &str) -> Result<PerInput, F::Error> {
    let one = |field: &F, name: &str| field.number_that(name, "a number from 0", |x| x >= 0.0);
    match field.items(name) {
        Ok(_) => field.list(name, one).map(PerInput::Each),
        Err(_) => one(field, name).map(PerInput::All),
    }
}

impl<C: Clone> Wiring<C> {
    pub(crate) fn read<F: Field>(
        plant: &F,
        channel: impl Fn(&F, &str) -> Result<C, F::Error>,
    ) -> Result<Self, F::Error> {
        let list = |field: &F, name: &str| field.list(name, &channel);
        let mut wiring = Self {
            inputs: plant.required("inputs", list)?,
            readbacks: plant.optional("readbacks", list)?.unwrap_or_default(),
            tolerance: plant.optional("tolerance", read_tolerance)?,
            outputs: plant.map("outputs", &channel)?,
            on_change: plant.optional("on_change", F::texts)?.unwrap_or_default(),
        };
        wiring.outputs.sort_by_key(|(name, _)| name != "cost");
        Ok(wiring)
    }

    pub(crate) fn output_names(&self) -> Vec<String> {
        self.outputs.iter().map(|(name, _)| name.clone()).collect()
    }

    pub(crate) fn channels(&self) -> Channels<C> {
        let outputs = self.outputs.iter().map(|(_, channel)| channel.clone()).collect();
        Channels { inputs: self.inputs.clone(), readbacks: self.readbacks.clone(), outputs }
    }

    /// Finds what can be found wrong without connecting.
    pub(crate) fn check(&self, setup: &Setup) -> Result<Nature, OpenError> {
        let n = setup.names.len();
        let mistake = |field, message| Err(OpenError::unsuitable(&["plant", field], message));
        let readbacks = Some(self.readbacks.len()).filter(|count| *count > 0);
        let tolerances = self.tolerance.as_ref().map(|tolerance| tolerance.to_vec(n).len());
        let lists = [
            ("inputs", Some(self.inputs.len())),
            ("readbacks", readbacks),
            ("tolerance", tolerances),
        ];
        for (field, count) in lists {
            if let Some(count) = count.filter(|count| *count != n) {
                let message = format!("`{field}` needs one entry for each input: {n}, not {count}");
                return mistake(field, message);
            }
        }
        if readbacks.is_some() && tolerances.is_none() {
            let message = "`readbacks` needs a `tolerance`: how near each must come to its input";
            return mistake("readbacks", message.into());
        }
        if !self
            .outputs
            .first()
            .is_some_and(|(name, _)| name == "cost" || setup.objective.is_some())
        {
            let message = "`outputs` needs one named \"cost\", or those that an `objective` reads";
            return mistake("outputs", message.into());
        }
        let is_taken = |name: &str| name.trim().is_empty() || setup.names.iter().any(|n| n == name);
        if let Some((name, _)) = self.outputs.iter().find(|(name, _)| is_taken(name)) {
            return mistake("outputs", format!("the output name `{name}` is empty, or an input's"));
        }
        let names = || self.outputs.iter().map(|(name, _)| name.as_str());
        if let Some(name) = self.on_change.iter().find(|name| !names().any(|n| n == *name)) {
            let hint = es_core::names::hint(name, names());
            return mistake("on_change", format!("`{name}` is not one of the `outputs`; {hint}"));
        }
        for (i, name) in setup.names.iter().enumerate() {
            let (low, high) = setup.bounds(i);
            if !(low.is_finite() && high.is_finite()) {
                let message = format!("a machine needs finite `bounds`, and `{name}` has none");
                return Err(OpenError::unsuitable(&["bounds", &i.to_string()], message));
            }
        }
        Ok(nature())
    }

    /// Refuses bounds that the channel `label` cannot follow input `i` to.
    pub(crate) fn check_range(
        setup: &Setup,
        i: usize,
        label: &str,
        setpoint: &Setpoint,
    ) -> Result<(), OpenError> {
        let (bounds @ (low, high), (least, most)) = (setup.bounds(i), setpoint.range);
        let problem = if low < least - rounding(low, bounds) || high > most + rounding(high, bounds)
        {
            let (least, most) = (shown(least), shown(most));
            format!("go beyond the {} of {label}, {least} to {most}", setpoint.range_name)
        } else if setpoint.nearest(low, bounds).is_nan() {
            format!("hold no value that {label} can")
        } else {
            return Ok(());
        };
        let message = format!("the `bounds` of `{}`, {low} to {high}, {problem}", setup.names[i]);
        Err(OpenError::unsuitable(&["bounds", &i.to_string()], message))
    }
}

/// A machine's number, without the last digits that scaling or single precision leaves.
pub(super) fn shown(x: f64) -> String {
    let single = x as f32;
    let is_single = f64::from(single) == x && x.fract() != 0.0;
    let x = if is_single { single.to_string() } else { format!("{x:.11e}") }.parse().unwrap_or(x);
    if x == 0.0 || (1e-4..1e12).contains(&x.abs()) { format!("{x}") } else { format!("{x:e}") }
}
