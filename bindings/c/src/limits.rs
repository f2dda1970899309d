//! Constraints and guards, which are lists and so cannot be set by name.

use crate::error::{Result, es_status, status};
use crate::{argument, es_settings};
use es_core::{Constraint, Limit, Settings};
use std::ffi::c_char;

/// Gives `add` the settings and the limit, in which an infinite side is open.
unsafe fn add(
    settings: *mut es_settings,
    (output, min, max): (*const c_char, f64, f64),
    add: impl FnOnce(&mut Settings, Limit) -> Result<()>,
) -> es_status {
    status(|| {
        // SAFETY: the header's rules on pointers.
        let (settings, output) = unsafe {
            (argument::exclusive("settings", settings)?, argument::text("output", output)?)
        };
        let (min, max) =
            ((min != f64::NEG_INFINITY).then_some(min), (max != f64::INFINITY).then_some(max));
        add(&mut settings.settings, Limit::new(output, min, max))
    })
}

fn constrain(settings: &mut Settings, limit: Limit, weight: f64, safe: bool) -> Result<()> {
    let mut constraint = Constraint::unweighted(limit.output, limit.min, limit.max);
    (constraint.weight, constraint.safe) = (weight, safe);
    constraint.validate()?;
    settings.constraints.push(constraint);
    Ok(())
}

/// Adds a constraint: the answer must keep `output` from `min` to `max`. `-INFINITY` and
/// `INFINITY` leave a side open. `weight` is the cost of a unit of violation, and 0 asks the
/// seeker to find one. Inputs on the way may break the constraint.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn es_settings_add_constraint(
    settings: *mut es_settings,
    output: *const c_char,
    min: f64,
    max: f64,
    weight: f64,
) -> es_status {
    // SAFETY: the header's rules on pointers.
    unsafe { add(settings, (output, min, max), |all, limit| constrain(all, limit, weight, false)) }
}

/// Adds a constraint that is approached from inside. It rests on a model, and is no interlock.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn es_settings_add_safe_constraint(
    settings: *mut es_settings,
    output: *const c_char,
    min: f64,
    max: f64,
) -> es_status {
    // SAFETY: the header's rules on pointers.
    unsafe { add(settings, (output, min, max), |all, limit| constrain(all, limit, 0.0, true)) }
}

/// Adds a trip: one reading of `output` outside `min` to `max` ends the run with `ES_TRIPPED`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn es_settings_add_trip(
    settings: *mut es_settings,
    output: *const c_char,
    min: f64,
    max: f64,
) -> es_status {
    let trip = |all: &mut Settings, limit| {
        all.trips.push(limit);
        Ok(())
    };
    // SAFETY: the header's rules on pointers.
    unsafe { add(settings, (output, min, max), trip) }
}

/// Makes measurements count only while `output` is from `min` to `max`. Otherwise the seeker
/// learns nothing, and asks for its estimate.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn es_settings_add_only_while(
    settings: *mut es_settings,
    output: *const c_char,
    min: f64,
    max: f64,
) -> es_status {
    let condition = |all: &mut Settings, limit| {
        all.only_while.push(limit);
        Ok(())
    };
    // SAFETY: the header's rules on pointers.
    unsafe { add(settings, (output, min, max), condition) }
}
