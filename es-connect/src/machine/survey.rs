//! The first look at a machine, before anything is written.

use super::link::{Link, Role, Snapshot, Stamp};
use super::setpoint::Setpoint;
use super::steering::{Input, locate};
use super::wait::{Trouble, Wait};
use super::wiring::{Wiring, shown};
use crate::warning::warn;
use crate::{OpenError, Setup, Stop};
use std::time::Duration;

/// What has not answered by now is more likely mistyped than slow.
const FIRST_CONTACT: Duration = Duration::from_secs(5);

/// Connects to every channel and reads it. Refuses a machine that the scenario does not fit.
pub(super) fn survey<C: Clone>(
    link: &mut dyn Link,
    wiring: &Wiring<C>,
    setup: &Setup,
    stop: &Stop,
) -> Result<(Vec<Input>, Snapshot), OpenError> {
    let limit = setup.timeout.min(FIRST_CONTACT);
    let look = |wait: &mut Wait| Ok((link.connect(wait)?, link.snapshot(wait)?));
    let (setpoints, snapshot): (Vec<Setpoint>, _) =
        Wait::new(limit, stop).persist(look, |_| ()).map_err(|trouble| match trouble {
            Trouble::Refused(reason) => OpenError::Invalid(reason),
            Trouble::Lost(reason) | Trouble::TimedOut(reason) => OpenError::Failed(format!(
                "cannot connect within {} s, and wrote nothing: {reason}",
                limit.as_secs_f64()
            )),
            Trouble::Interrupted => OpenError::Interrupted,
        })?;

    let labels = link.labels();
    let mut inputs = Vec::new();
    for (i, setpoint) in setpoints.into_iter().enumerate() {
        Wiring::<C>::check_range(setup, i, &labels.inputs[i], &setpoint)?;
        if let Some(fault) = &snapshot.inputs[i].fault {
            let label = &labels.inputs[i];
            return Err(OpenError::Failed(format!(
                "the input {label} {fault}; nothing was written"
            )));
        }
        inputs.push(Input::new(i, setpoint, &labels, wiring.tolerance.as_ref(), setup));
    }
    locate(&inputs, &snapshot.inputs)
        .map_err(|(i, message)| OpenError::unsuitable(&["bounds", &i.to_string()], message))?;
    for ((input, held), readback) in inputs.iter().zip(&snapshot.inputs).zip(&snapshot.readbacks) {
        input.lag(readback, held.value).into_iter().for_each(|lag| warn(&lag));
    }
    Ok((inputs, snapshot))
}

/// Every channel with its value, under a header.
pub(crate) fn table<C: Clone>(
    mut link: impl Link,
    wiring: &Wiring<C>,
    setup: &Setup,
    stop: &Stop,
) -> Result<Vec<Vec<String>>, OpenError> {
    let (inputs, snapshot) = survey(&mut link, wiring, setup, stop)?;
    let labels = link.labels();
    let mut rows = vec![["use", "name", "channel", "value", "notes"].map(String::from).to_vec()];
    for role in Role::ALL {
        for (i, (label, reading)) in labels.of(role).iter().zip(snapshot.of(role)).enumerate() {
            let (purpose, name) = match role {
                Role::Input => ("input", &setup.names[i]),
                Role::Readback => ("read-back", &setup.names[i]),
                Role::Output => ("output", &wiring.outputs[i].0),
            };
            let range = (role == Role::Input).then(|| &inputs[i].setpoint);
            let range = range.filter(|setpoint| setpoint.range.1 < 1e30).map(|setpoint| {
                let (least, most) = setpoint.range;
                format!("{} {} to {}", setpoint.range_name, shown(least), shown(most))
            });
            let idle = role == Role::Output && reading.stamp == Stamp::Never;
            let idle = idle.then(|| "has never been updated".to_owned());
            let notes: Vec<_> =
                [range, reading.fault.clone(), idle].into_iter().flatten().collect();
            let (label, value) = (label.replace('`', ""), shown(reading.value));
            rows.push(vec![purpose.into(), name.clone(), label, value, notes.join("; ")]);
        }
    }
    if let (Some(label), Stamp::Beat(bits)) = (link.heartbeat(), snapshot.outputs[0].stamp) {
        let value = shown(f64::from_bits(bits));
        rows.push(vec!["heartbeat".into(), String::new(), label, value, String::new()]);
    }
    Ok(rows)
}
