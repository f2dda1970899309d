//! The values that an input's channel can hold.

/// How a channel stores its raw number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Grain {
    Double,
    Single,
    Whole,
}

/// An input's channel, whose value is raw × `scale` + `offset`.
#[derive(Clone, Debug)]
pub(crate) struct Setpoint {
    pub(crate) grain: Grain,
    pub(crate) scale: f64,
    pub(crate) offset: f64,
    /// The least and the greatest value that it takes, and what messages call those.
    pub(crate) range: (f64, f64),
    pub(crate) range_name: &'static str,
}

/// The error in `x` that is only rounding, for an input with these bounds.
pub(super) fn rounding(x: f64, (low, high): (f64, f64)) -> f64 {
    1e-12 * (high - low) + 4.0 * f64::EPSILON * x.abs()
}

impl Setpoint {
    fn value(&self, raw: f64) -> f64 {
        raw * self.scale + self.offset
    }

    /// The gap between the values that it can hold, near `x`.
    pub(super) fn spacing(&self, x: f64) -> f64 {
        match self.grain {
            Grain::Double => 0.0,
            Grain::Single => f64::from(f32::EPSILON) * (x - self.offset).abs(),
            Grain::Whole => self.scale.abs(),
        }
    }

    /// The value nearest to `x` that it can hold, which rounding must not take out of `bounds`.
    pub(super) fn nearest(&self, x: f64, bounds: (f64, f64)) -> f64 {
        let raw = (x - self.offset) / self.scale;
        let candidates = match self.grain {
            Grain::Double => return x,
            Grain::Single => {
                let raw = raw as f32;
                [raw, raw.next_down(), raw.next_up()].map(f64::from)
            }
            Grain::Whole => [raw.round(), raw.floor(), raw.ceil()],
        };
        let values = candidates.map(|raw| self.value(raw));
        let slack = rounding(x, bounds);
        let inside = |value: &f64| (bounds.0 - slack..=bounds.1 + slack).contains(value);
        values.into_iter().find(inside).unwrap_or(f64::NAN)
    }
}
