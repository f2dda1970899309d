//! Finding a model's least value in a box, by BFGS. Its line search asks only for the weak Wolfe
//! conditions, with which it also converges onto kinks (Lewis and Overton, "Nonsmooth optimization
//! via quasi-Newton methods").

use super::numbers::{add, dot};
use crate::math::{clamp, sqrt};
use alloc::{vec, vec::Vec};

/// A point in angles: each input is its range's middle plus a sine, so none can leave the box.
struct Point {
    angles: Vec<f64>,
    input: Vec<f64>,
    value: f64,
    slope: Vec<f64>,
}

/// Goes downhill from `start` with at most `budget` calls of `cost`, which gets an input and
/// writes the gradient. Returns the input reached and its value.
pub(super) fn descend(
    start: &[f64],
    region: &[(f64, f64)],
    mut budget: usize,
    mut cost: impl FnMut(&[f64], &mut [f64]) -> f64,
) -> (Vec<f64>, f64) {
    let n = start.len();
    let half = |i: usize| 0.5 * (region[i].1 - region[i].0);
    let mut at = |angles: Vec<f64>| {
        let place = |i: usize| region[i].0 + half(i) * (1.0 + libm::sin(angles[i]));
        let input: Vec<f64> = (0..n).map(|i| clamp(place(i), region[i].0, region[i].1)).collect();
        let mut slope = vec![0.0; n];
        let value = cost(&input, &mut slope);
        (0..n).for_each(|i| slope[i] *= half(i) * libm::cos(angles[i]));
        Point { angles, input, value, slope }
    };
    // On a side the sine is flat, so begin a little inside.
    let angle = |i: usize| match half(i) {
        0.0 => 0.0,
        half => libm::asin(clamp((start[i] - region[i].0) / half - 1.0, -0.995, 0.995)),
    };
    let mut here = at((0..n).map(angle).collect());
    let mut inverse = vec![0.0; n * n];
    let first = 0.2 / sqrt(dot(&here.slope, &here.slope));
    (0..n).for_each(|i| inverse[i * n + i] = first);
    let times = |matrix: &[f64], v: &[f64]| -> Vec<f64> {
        matrix.chunks_exact(n).map(|row| dot(row, v)).collect()
    };
    let mut gained = 0.0;
    while budget > 0 {
        let uphill = times(&inverse, &here.slope);
        let (fall, length) = (dot(&uphill, &here.slope), sqrt(dot(&uphill, &uphill)));
        if !(fall > 0.0 && length.is_finite()) || fall < 1e-7 * gained {
            break;
        }
        let (mut low, mut high, mut step) = (0.0, f64::INFINITY, (1.0 / length).min(1.0));
        let mut found = None;
        for _ in 0..budget.min(14) {
            budget -= 1;
            let mut angles = here.angles.clone();
            add(&mut angles, -step, &uphill);
            let next = at(angles);
            if next.value < here.value - 1e-4 * step * fall {
                let is_flatter = dot(&uphill, &next.slope) < 0.9 * fall;
                (found, low) = (Some(next), step);
                if is_flatter || step * length > 1.0 {
                    break;
                }
            } else {
                high = step;
            }
            step = match (low > 0.0, high.is_finite()) {
                (true, true) => 0.5 * (low + high),
                (true, false) => 3.0 * low,
                (false, _) => 0.3 * high,
            };
        }
        let Some(next) = found else { break };
        let change = |a: &[f64], b: &[f64]| -> Vec<f64> { (0..n).map(|i| a[i] - b[i]).collect() };
        let (moved, turned) =
            (change(&next.angles, &here.angles), change(&next.slope, &here.slope));
        let bend = dot(&moved, &turned);
        if bend > 0.0 {
            let mapped = times(&inverse, &turned);
            let stretch = (1.0 + dot(&mapped, &turned) / bend) / bend;
            for (i, row) in inverse.chunks_exact_mut(n).enumerate() {
                add(row, stretch * moved[i] - mapped[i] / bend, &moved);
                add(row, -moved[i] / bend, &mapped);
            }
        }
        gained += here.value - next.value;
        here = next;
    }
    // A sine only nears its peak, and an answer on a bound should be exactly there.
    for (x, &(low, high)) in here.input.iter_mut().zip(region) {
        let near = |side: &f64| (*x - side).abs() < 1e-6 * (high - low);
        *x = [low, high].into_iter().find(near).unwrap_or(*x);
    }
    (here.input, here.value)
}

#[cfg(test)]
mod tests {
    #[test]
    fn it_finds_a_kink_and_a_side_of_the_box() {
        // The method must not start exactly on the kink.
        let (x, _) = super::descend(&[0.1, -0.2, 0.0], &[(-1.0, 1.0); 3], 200, |x, slope| {
            let (ridge, along) = (x[0] - 2.0 * x[1], x[1] - 0.25);
            slope.copy_from_slice(&[ridge.signum(), 2.0 * along - 2.0 * ridge.signum(), -1.0]);
            ridge.abs() + along * along - x[2]
        });
        assert!((x[0] - 0.5).abs() < 1e-3 && (x[1] - 0.25).abs() < 1e-3 && x[2] == 1.0, "{x:?}");
    }
}
