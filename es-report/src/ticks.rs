//! Round numbers along an axis.

use crate::text::{number, power_of_ten};

/// A value and its label.
pub(crate) type Tick = (f64, String);

/// The float nearest to `count` × 10^`exponent`, which multiplying would miss.
fn decimal(count: i64, exponent: i32) -> f64 {
    format!("{count}e{exponent}").parse().unwrap_or(f64::NAN)
}

/// Multiples of 1, 2 or 5 times a power of ten, at most `most` steps from `low` to `high`.
pub(crate) fn linear(low: f64, high: f64, most: usize) -> Vec<Tick> {
    let least_step = high / most as f64 - low / most as f64;
    if !(least_step > 0.0 && least_step.is_finite()) {
        return Vec::new();
    }
    let floor = least_step.log10().floor() as i32;
    let (factor, exponent) = [(1, floor), (2, floor), (5, floor)]
        .into_iter()
        .find(|&(factor, exponent)| decimal(factor, exponent) >= least_step * (1.0 - 1e-9))
        .unwrap_or((1, floor + 1));
    let step = decimal(factor, exponent);
    let counts = (low / step - 1e-9).ceil() as i64..=(high / step + 1e-9).floor() as i64;
    let plain = (1e-3..1e6).contains(&low.abs().max(high.abs()));
    let tick = |count: i64| {
        let value = decimal(count.saturating_mul(factor), exponent);
        let label = match count {
            0 => "0".into(),
            _ if plain => format!("{value:.*}", (-exponent).max(0) as usize).replace('-', "−"),
            _ => scientific(value),
        };
        (value, label)
    };
    counts.take(most + 1).map(tick).collect()
}

/// With a power of ten even where [`number`] needs none, so that an axis has one notation.
fn scientific(value: f64) -> String {
    let text = format!("{value:e}");
    let (mantissa, exponent) = text.split_once('e').unwrap_or((&text, "0"));
    format!("{}×{}", mantissa.replace('-', "−"), power_of_ten(exponent.parse().unwrap_or(0)))
}

/// Powers of ten between two base-10 logarithms, with 2 and 5 times them if there is room.
pub(crate) fn logarithmic(low: f64, high: f64, most: usize) -> Vec<Tick> {
    let within = |value: &f64| (low - 1e-9..=high + 1e-9).contains(&value.log10());
    let decades = low.floor() as i32..=high.ceil() as i32;
    if high - low < 2.0 {
        let values = decades.flat_map(|exponent| [1, 2, 5].map(|m| decimal(m, exponent)));
        let values: Vec<f64> = values.filter(within).collect();
        let stride = values.len().div_ceil(most + 1).max(1);
        return values.into_iter().step_by(stride).map(|value| (value, number(value, 1))).collect();
    }
    let strides = [1, 2, 3, 5, 10, 20, 50, 100, 200];
    let stride = strides.into_iter().find(|&s| high - low <= f64::from(s) * most as f64);
    let plain = low > -3.0 && high < 4.0;
    let tick = |exponent: i32| {
        let value = decimal(1, exponent);
        (value, if plain || exponent == 0 { number(value, 1) } else { power_of_ten(exponent) })
    };
    let decades = decades.filter(|exponent| exponent % stride.unwrap_or(300) == 0);
    decades.map(tick).filter(|(value, _)| within(value)).collect()
}

/// A short number to subtract from a range whose ticks would differ only in late digits.
pub(crate) fn origin(low: f64, high: f64) -> f64 {
    let (span, middle) = (high - low, low / 2.0 + high / 2.0);
    if span > 2e-4 * middle.abs() {
        return 0.0;
    }
    let rounded = (0..17).filter_map(|digits| format!("{middle:.digits$e}").parse().ok());
    rounded.into_iter().find(|near: &f64| (near - middle).abs() <= 2.0 * span).unwrap_or(middle)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(ticks: Vec<Tick>) -> String {
        ticks.into_iter().map(|(_, label)| label).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn linear_ticks_are_round_at_any_scale() {
        assert_eq!(labels(linear(-0.1, 0.3, 4)), "−0.1 0 0.1 0.2 0.3");
        assert_eq!(labels(linear(0.0, 1.5, 5)), "0 0.5 1.0 1.5");
        assert_eq!(labels(linear(0.0, 5e-300, 3)), "0 2×10⁻³⁰⁰ 4×10⁻³⁰⁰");
        assert_eq!(labels(linear(-1.7e308, 1.7e308, 4)), "−1×10³⁰⁸ 0 1×10³⁰⁸");
    }

    #[test]
    fn logarithmic_ticks_thin_out_as_the_range_grows() {
        assert_eq!(labels(logarithmic(0.0, 1.4, 6)), "1 2 5 10 20");
        assert_eq!(labels(logarithmic(-2.0, 1.0, 6)), "0.01 0.1 1 10");
        assert_eq!(labels(logarithmic(-300.0, 300.0, 3)), "10⁻²⁰⁰ 1 10²⁰⁰");
    }

    #[test]
    fn only_a_narrow_range_gets_an_origin() {
        assert_eq!(origin(1.0, 1.1), 0.0);
        assert_eq!(origin(1.25 - 1e-9, 1.25 + 3e-9), 1.25);
    }
}
