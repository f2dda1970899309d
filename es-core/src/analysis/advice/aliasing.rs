//! Dithers that are too fast for the step.

use super::{Advice, Tones};
use crate::analysis::text::rounded;
use crate::{Design, Phase};

/// The phases at which the demodulator's spectrum is sampled.
const POINTS: usize = 64;
/// Harmonics that hold less than this share of the power in all do not count.
const NEGLIGIBLE: f64 = 0.01;
/// The highest multiple of a dither's frequency that counts: a steep demodulator has a long
/// tail, but what folds back from there is spread too thinly to bias the estimate.
const HIGHEST: usize = 5;
/// A dither that repeats within this many steps visits too few points.
const FEWEST_POINTS: f64 = 8.0;

/// Without a `design`, each input is a plain sinusoid.
pub(super) fn check(tones: &Tones, design: Option<&dyn Design>) -> Option<Advice> {
    let n = tones.sorted.len();
    let (fastest, input) = tones.sorted[n - 1];
    let [own, other] = design.map_or([1, 0], |design| harmonics(design, n));
    // Another input's factor puts sidebands on an input's own frequency.
    let sideband = tones.sorted[n.saturating_sub(2)].0 + other.min(HIGHEST - 1) as f64 * fastest;
    let highest = sideband.max(own as f64 * fastest);
    if tones.period(highest) > 2.0 {
        return repeating(tones);
    }
    let mild = tones.period(fastest) > 2.0;
    let what = if !mild {
        format!("the dither of input {input} is aliased: it has")
    } else {
        format!("the harmonics of the demodulator are aliased: the dither of input {input} has")
    };
    let who = design.map_or("it".into(), |design| format!("design `{}`", design.name()));
    let message = format!(
        "{what} {} steps a turn, and {who} needs more than {}; keep `omega` × `dt` below {}",
        rounded(tones.period(fastest)),
        rounded(2.0 * highest / fastest),
        // Short of the limit, so that rounding never suggests a value past it.
        rounded(3.0 / highest)
    );
    Some(Advice { field: "omega", message, mild })
}

fn repeating(tones: &Tones) -> Option<Advice> {
    let mut periods = tones.sorted.iter().map(|&(f, input)| (tones.period(f), input));
    let (period, input) =
        periods.find(|(p, _)| *p < FEWEST_POINTS + 0.5 && (p - p.round()).abs() < 1e-9)?;
    let message = format!(
        "the dither of input {input} repeats every {period:.0} steps, so its harmonics are \
         aliased onto it and it visits only those points; change `omega` a little"
    );
    Some(Advice { field: "omega", message, mild: false })
}

/// The highest harmonic of an input's phase in its own demodulator, and in another's.
fn harmonics(design: &dyn Design, n: usize) -> [usize; 2] {
    // More inputs would cost time, and move only the tail.
    let n = n.min(16);
    let (mut phases, mut m) = (vec![Phase::from_turns(0.02); n], vec![0.0; n]);
    let phase = |k: usize| Phase::from_turns(k as f64 / POINTS as f64);
    let samples: [[f64; 2]; POINTS] = core::array::from_fn(|k| {
        phases[0] = phase(k);
        design.demodulate(&phases, &mut m);
        [m[0], m.get(1).copied().unwrap_or(0.0)]
    });
    [0, 1].map(|c| {
        let mean = |by: &dyn Fn(usize) -> f64| {
            (0..POINTS).map(|k| samples[k][c] * by(k)).sum::<f64>() / POINTS as f64
        };
        let power = mean(&|k| samples[k][c]);
        let mut rest = power;
        let last = (0..HIGHEST).find(|&h| {
            let line =
                mean(&|k| phase(h * k).cos()).powi(2) + mean(&|k| phase(h * k).sin()).powi(2);
            rest -= if h == 0 { line } else { 2.0 * line };
            rest <= NEGLIGIBLE * power
        });
        last.unwrap_or(HIGHEST)
    })
}
