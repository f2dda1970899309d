//! An axis as it is asked for, and as it is fitted to the data.

use crate::text::{number, shorten, width};
use crate::ticks::{self, Tick};

/// An axis. Unless told otherwise it is linear, and fits the data.
#[derive(Clone, Debug, Default)]
pub struct Axis {
    label: String,
    log: bool,
    range: Option<(f64, f64)>,
    ticks: Option<Vec<Tick>>,
    pub(crate) rows: Option<usize>,
}

impl Axis {
    /// An axis with this title.
    pub fn new(label: impl Into<String>) -> Self {
        Self { label: label.into(), ..Self::default() }
    }

    /// A vertical axis of named rows, at 0, 1, … from the top. The panel grows to hold them.
    pub fn rows(names: impl IntoIterator<Item = String>) -> Self {
        let ticks: Vec<Tick> = (0u32..).map(f64::from).zip(names).collect();
        Self { rows: Some(ticks.len().max(1)), ticks: Some(ticks), ..Self::default() }
    }

    /// Logarithmic, unless the data span too little for that to help.
    #[must_use]
    pub fn log(self) -> Self {
        Self { log: true, ..self }
    }

    /// From exactly `low` to `high`, leaving out what lies beyond.
    #[must_use]
    pub fn range(self, low: f64, high: f64) -> Self {
        Self { range: Some((low, high)), ..self }
    }

    /// With these values and labels as its ticks.
    #[must_use]
    pub fn ticks(self, ticks: impl IntoIterator<Item = (f64, String)>) -> Self {
        Self { ticks: Some(ticks.into_iter().collect()), ..self }
    }

    /// The scale that holds `values`, with a share `padding` to spare at each end.
    pub(crate) fn fit(&self, values: impl Iterator<Item = f64>, padding: f64) -> Scale {
        let scale = |log, origin, low, high| Scale { axis: self.clone(), log, origin, low, high };
        if let Some(rows) = self.rows {
            return scale(false, 0.0, rows as f64 - 0.5, -0.5);
        }
        let usable = |value: &f64| value.is_finite() && (!self.log || *value > 0.0);
        let given = self.range.filter(|(low, high)| usable(low) && usable(high) && low < high);
        let padding = if given.is_some() { 0.0 } else { padding };
        let (mut low, mut high) = given.or(extent(values.filter(usable))).unwrap_or((0.0, 1.0));
        if self.log && low > 0.0 && high > 5.0 * low {
            let spare = padding * (high.log10() - low.log10());
            return scale(true, 0.0, low.log10() - spare, high.log10() + spare);
        }
        if high - low < 1e-306 {
            let half = if high.abs() < 1e-304 { 1.0 } else { 0.1 * high.abs() };
            (low, high) = ((low - half).max(f64::MIN), (high + half).min(f64::MAX));
        }
        let origin = if self.ticks.is_some() { 0.0 } else { ticks::origin(low, high) };
        let (low, high) = (low - origin, high - origin);
        let spare = padding * high - padding * low;
        scale(false, origin, (low - spare).max(f64::MIN), (high + spare).min(f64::MAX))
    }
}

/// The least and greatest of the finite `values`.
pub(crate) fn extent(values: impl Iterator<Item = f64>) -> Option<(f64, f64)> {
    let ends = values.filter(|value| value.is_finite()).map(|value| (value, value));
    ends.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
}

/// A fitted axis.
pub(crate) struct Scale {
    axis: Axis,
    log: bool,
    /// Subtracted from every value, and named in the title.
    origin: f64,
    low: f64,
    high: f64,
}

impl Scale {
    /// Where `value` falls, from 0 to 1 if it is in range. Only NaN gives NaN.
    pub(crate) fn share(&self, value: f64) -> f64 {
        self.share_from_origin(value - self.origin)
    }

    fn share_from_origin(&self, value: f64) -> f64 {
        let value = match self.log {
            true if value <= 0.0 => f64::NEG_INFINITY,
            true => value.log10(),
            false => value,
        };
        // In halves, since the whole span may overflow.
        ((value / 2.0 - self.low / 2.0) / (self.high / 2.0 - self.low / 2.0)).clamp(-1e6, 1e6)
    }

    /// The title, within `ems`.
    pub(crate) fn title(&self, ems: f64) -> String {
        let shift = match self.origin {
            0.0 => String::new(),
            origin => {
                let exact = |digits: &usize| {
                    format!("{origin:.*e}", digits - 1).parse::<f64>() == Ok(origin)
                };
                let digits = (1..17).find(exact).unwrap_or(17);
                format!(
                    " {} {}",
                    if origin < 0.0 { '+' } else { '−' },
                    number(origin.abs(), digits)
                )
            }
        };
        shorten(&self.axis.label, ems - width(&shift)) + &shift
    }

    /// Shares and labels of as many ticks as `ems` has room for, if each label `needs` that many.
    pub(crate) fn ticks(&self, ems: f64, needs: impl Fn(&str) -> f64) -> Vec<Tick> {
        let place = |ticks: Vec<Tick>| -> Vec<Tick> {
            let placed = ticks.into_iter().map(|(at, label)| (self.share_from_origin(at), label));
            placed.filter(|(share, _)| (-1e-6..=1.0 + 1e-6).contains(share)).collect()
        };
        let apart = |a: &Tick, b: &Tick| 2.0 * (a.0 - b.0).abs() * ems >= needs(&a.1) + needs(&b.1);
        let candidates = match &self.axis.ticks {
            Some(given) => {
                place(given.iter().map(|(at, label)| (*at, shorten(label, 10.0))).collect())
            }
            None => {
                let round = if self.log { ticks::logarithmic } else { ticks::linear };
                let with = |most| place(round(self.low, self.high, most));
                let fits = |ticks: &Vec<Tick>| ticks.windows(2).all(|t| apart(&t[0], &t[1]));
                let roomy = (2..=7).rev().map(with).find(fits);
                roomy.filter(|ticks| ticks.len() > 1).unwrap_or_else(|| with(7))
            }
        };
        let mut kept: Vec<Tick> = Vec::new();
        for tick in candidates {
            if kept.last().is_none_or(|last| apart(last, &tick)) {
                kept.push(tick);
            }
        }
        kept
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn any_data_fit_between_distinct_ticks(
            exponent in -300..300, spread in -18..3, mantissa in -9.9..9.9f64, log: bool,
        ) {
            let first = mantissa * 10f64.powi(exponent);
            let values = [first, first + first.abs() * 10f64.powi(spread)];
            let axis = if log && first > 0.0 { Axis::new("x").log() } else { Axis::new("x") };
            let scale = axis.fit(values.into_iter(), 0.04);
            for value in values {
                prop_assert!((0.0..=1.0).contains(&scale.share(value)));
            }
            let ticks = scale.ticks(16.0, |_| 1.5);
            prop_assert!(ticks.len() >= 2, "{ticks:?}");
            prop_assert!(ticks.windows(2).all(|t| t[0].0 < t[1].0 && t[0].1 != t[1].1));
        }
    }

    #[test]
    fn a_shifted_axis_names_its_origin() {
        let scale = Axis::new("x").fit([-2.0 - 1e-9, -2.0 + 1e-9].into_iter(), 0.0);
        assert_eq!(scale.title(20.0), "x + 2");
    }
}
