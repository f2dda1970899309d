//! Warnings about a sensor's declared delay and lag.

use super::Advice;
use crate::analysis::text::rounded;
use crate::{Hold, Rule, Settings};
use core::f64::consts::{FRAC_PI_4, PI, TAU};

/// A hold within which less of a change arrives is apt to mislead the rule.
const ARRIVED: f64 = 0.55;

/// A warning if `settings` do not allow for readings that come `delay` seconds late, through a
/// lag of `lag` seconds. The controller itself is never told either.
///
/// ```
/// let mut settings = es_core::Settings::new(vec![0.0]);
/// settings.amplitude = Some(0.1.into());
/// settings.gain = Some(0.01.into());
/// settings.omega = Some(0.1);
/// assert!(es_core::analysis::advise_on_sensor(&settings, 5.0, 0.0).is_empty());
/// assert_eq!(es_core::analysis::advise_on_sensor(&settings, 20.0, 0.0).len(), 1);
/// ```
pub fn advise_on_sensor(settings: &Settings, delay: f64, lag: f64) -> Vec<Advice> {
    let advice = settings.resolved().ok().filter(|_| delay > 0.0 || lag > 0.0).and_then(|s| {
        if s.gain.is_some() { turned(&s, delay, lag) } else { outlasted(&s, delay, lag) }
    });
    advice.into_iter().collect()
}

fn turned(settings: &Settings, delay: f64, lag: f64) -> Option<Advice> {
    let (omega, dt, washout) = (settings.omega?, settings.dt?, settings.washout.unwrap_or(0.0));
    // The angle by which the response to a dither at `w` trails it.
    let trail = |w: f64| {
        let pole = if lag > 0.0 { (-dt / lag).exp() } else { 0.0 };
        let (sin, cos) = (w * dt).sin_cos();
        w * delay + (pole * sin).atan2(1.0 - pole * cos) - (washout / w).atan()
    };
    let undone = settings.demodulation_delay.unwrap_or(0.0);
    let turn = |w: f64| ((trail(w) - w * undone + PI).rem_euclid(TAU) - PI).abs();
    let rates = || settings.frequencies.iter().flatten().map(|frequency| omega * frequency);
    let (input, worst) = rates().map(turn).enumerate().max_by(|a, b| a.1.total_cmp(&b.1))?;
    if worst <= FRAC_PI_4 {
        return None;
    }
    let middle = rates().sum::<f64>() / rates().count() as f64;
    let (field, cure) = match settings.rule {
        Some(Rule::Bounded) => ("omega", "lower `omega`".into()),
        _ => {
            let seconds = rounded((trail(middle) / middle).max(0.0));
            (
                "demodulation_delay",
                format!("set `demodulation_delay` to {seconds}, or lower `omega`"),
            )
        }
    };
    let cause = match (delay > 0.0, lag > 0.0) {
        (true, true) => "delay and lag turn",
        (true, false) => "delay turns",
        _ => "lag turns",
    };
    let effect =
        if worst > 2.0 * FRAC_PI_4 { "take uphill for downhill" } else { "see little slope" };
    let message = format!(
        "the sensor's {cause} the demodulator of input {} by {:.0}°, so the controller will \
         {effect}; {cure}",
        input + 1,
        worst.to_degrees(),
    );
    Some(Advice { field, message, mild: false })
}

fn outlasted(settings: &Settings, delay: f64, lag: f64) -> Option<Advice> {
    let dt = settings.dt?;
    let hold = match settings.hold {
        None => dt,
        Some(Hold::Seconds(seconds)) => (seconds / dt * (1.0 - 1e-12)).ceil() * dt,
        Some(Hold::Auto | Hold::Probe) => return None,
    };
    let arrived = if lag > 0.0 { -(-(hold - delay) / lag).exp_m1() } else { (hold - delay) / dt };
    (arrived < ARRIVED).then(|| Advice {
        field: "hold",
        mild: false,
        message: format!(
            "a hold of {} s ends before the sensor has shown most of an input's effect, which \
             misleads the rule; use `hold: Auto`, or at least {}",
            rounded(hold),
            rounded(delay + dt.max(3.0 * lag))
        ),
    })
}
