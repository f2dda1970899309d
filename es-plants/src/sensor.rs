//! An imperfect sensor: a lag, then a delay, then noise.

use es_formula::BuildError;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;
use serde::{Deserialize, Serialize};
use std::collections::VecDeque;

/// A scenario's `sensor`. The default is ideal.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct SensorSettings {
    /// The standard deviation of Gaussian noise, drawn apart for each output.
    pub noise: f64,
    /// The seconds by which readings arrive late. Until then the first is repeated.
    pub delay: f64,
    /// The time constant of a first-order lag, in seconds.
    pub lag: f64,
}

/// A filter over a plant's outputs.
///
/// ```
/// use es_plants::{Sensor, SensorSettings};
///
/// let mut settings = SensorSettings::default();
/// settings.delay = 0.2;
/// let mut sensor = Sensor::new(&settings, 0.1, 0)?;
/// let mut readings = [[1.0], [2.0], [3.0], [4.0]];
/// readings.iter_mut().for_each(|outputs| sensor.read(outputs));
/// assert_eq!(readings, [[1.0], [1.0], [1.0], [2.0]]);
/// # Ok::<(), es_plants::BuildError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Sensor {
    noise: f64,
    seed: u64,
    /// The lag's 1 − e^(−dt/lag).
    share: Option<f64>,
    /// In steps.
    delay: Option<Delay>,
    channels: Vec<Channel>,
}

/// One output's state. Its noise is its own, so that it does not depend on the other outputs.
#[derive(Clone, Debug)]
struct Channel {
    /// NaN until the first reading.
    lagged: f64,
    /// The newest first.
    history: VecDeque<f64>,
    random: ChaCha8Rng,
}

impl Sensor {
    /// The longest delay, in steps.
    pub const MAX_DELAY_STEPS: usize = 1_000_000;

    /// A sensor that is read every `dt` seconds.
    pub fn new(settings: &SensorSettings, dt: f64, seed: u64) -> Result<Self, BuildError> {
        let &SensorSettings { noise, delay, lag } = settings;
        for (name, value) in [("noise", noise), ("delay", delay), ("lag", lag)] {
            if !(value >= 0.0 && value.is_finite()) {
                let message = format!("`{name}` must be zero or a positive number, not {value:?}");
                return Err(BuildError::new(message).at(&[name]));
            }
        }
        if !(dt > 0.0 && dt.is_finite()) {
            return Err(BuildError::new(format!("`dt` must be a positive number, not {dt:?}")));
        }
        let (steps, most) = (delay / dt, Self::MAX_DELAY_STEPS);
        if steps.round() > most as f64 {
            let message = format!("`delay` is {steps:.3e} steps of `dt`, and the limit is {most}");
            return Err(BuildError::new(message).hint("`delay` is in seconds").at(&["delay"]));
        }
        Ok(Self {
            noise,
            seed,
            share: (lag > 0.0).then(|| -libm::expm1(-dt / lag)),
            delay: (delay > 0.0).then(|| Delay::new(steps)),
            channels: Vec::new(),
        })
    }

    /// Replaces one step's true `outputs` with their readings. A value that is not finite stays
    /// missing, and changes no other reading's noise.
    #[inline]
    pub fn read(&mut self, outputs: &mut [f64]) {
        if self.channels.len() < outputs.len() {
            self.open_channels(outputs.len());
        }
        for (value, channel) in outputs.iter_mut().zip(&mut self.channels) {
            if let Some(share) = self.share
                && value.is_finite()
            {
                if channel.lagged.is_finite() {
                    *value = channel.lagged + share * (*value - channel.lagged);
                }
                channel.lagged = *value;
            }
            if let Some(delay) = self.delay {
                *value = delay.pass(&mut channel.history, *value);
            }
            if self.noise > 0.0 {
                *value += self.noise * channel.random.sample::<f64, _>(StandardNormal);
            }
        }
    }

    #[cold]
    fn open_channels(&mut self, count: usize) {
        // The low streams of a seed belong to the controller and to studies.
        const FIRST_STREAM: u64 = 1 << 32;
        for output in self.channels.len()..count {
            let mut random = ChaCha8Rng::seed_from_u64(self.seed);
            random.set_stream(FIRST_STREAM + output as u64);
            self.channels.push(Channel { lagged: f64::NAN, history: VecDeque::new(), random });
        }
    }
}

/// A delay between two whole numbers of steps, as a blend of the two readings.
#[derive(Clone, Copy, Debug)]
struct Delay {
    nearer: usize,
    farther: usize,
    /// The weight of the farther, at most a half.
    blend: f64,
}

impl Delay {
    fn new(steps: f64) -> Self {
        let nearer = steps.round();
        let rest = steps - nearer;
        // 0.003 / 0.0002 is 15 steps, whatever rounding makes of it.
        let blend = if rest.abs() <= 1e-12 * steps { 0.0 } else { rest.abs() };
        Self { nearer: nearer as usize, farther: (nearer + rest.signum()) as usize, blend }
    }

    fn pass(self, history: &mut VecDeque<f64>, value: f64) -> f64 {
        history.truncate(self.nearer.max(self.farther));
        history.push_front(value);
        let ago = |steps: usize| history[steps.min(history.len() - 1)];
        let (nearer, farther) = (ago(self.nearer), ago(self.farther));
        // One missing measurement makes one missing reading, not two.
        if self.blend > 0.0 && farther.is_finite() {
            nearer + self.blend * (farther - nearer)
        } else {
            nearer
        }
    }
}
