//! Order statistics, which stay meaningful when failed runs count as infinite.

/// Numbers in increasing order.
pub(super) struct Sorted(Vec<f64>);

impl FromIterator<f64> for Sorted {
    /// NaN counts as infinite.
    fn from_iter<I: IntoIterator<Item = f64>>(values: I) -> Self {
        let mut values: Vec<_> =
            values.into_iter().map(|x| if x.is_nan() { f64::INFINITY } else { x }).collect();
        values.sort_unstable_by(f64::total_cmp);
        Self(values)
    }
}

impl Sorted {
    /// Interpolated linearly between the two nearest values; infinite if there are none.
    fn quantile(&self, share: f64) -> f64 {
        let position = share * self.0.len().saturating_sub(1) as f64;
        let at = |k: f64| self.0.get(k as usize).copied().unwrap_or(f64::INFINITY);
        let (low, high) = (at(position.floor()), at(position.ceil()));
        if low == high { low } else { low + position.fract() * (high - low) }
    }

    pub(super) fn median(&self) -> f64 {
        self.quantile(0.5)
    }

    pub(super) fn quartiles(&self) -> [f64; 3] {
        [0.25, 0.5, 0.75].map(|share| self.quantile(share))
    }

    pub(super) fn range(&self) -> [f64; 2] {
        [0.0, 1.0].map(|share| self.quantile(share))
    }

    /// An interval that holds the true median with a chance of at least 95%, whatever the
    /// distribution. Fewer than six values cannot give one.
    pub(super) fn median_interval(&self) -> Option<[f64; 2]> {
        // Leave out `k` values at each end, while P(Binomial(n, ½) ≤ k) stays within 2.5%.
        let n = self.0.len();
        let (mut log_term, mut tail) = (-(n as f64) * std::f64::consts::LN_2, 0.0);
        let within = |k: &usize| {
            tail += log_term.exp();
            log_term += ((n - k) as f64 / (k + 1) as f64).ln();
            tail <= 0.025
        };
        (0..n).take_while(within).last().map(|k| [self.0[k], self.0[n - 1 - k]])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn intervals_have_the_sign_tests_ranks() {
        let ranks = |n: u32| (1..=n).map(f64::from).collect::<Sorted>().median_interval();
        assert_eq!(ranks(5), None);
        // From scipy.stats.binom.
        for (n, low) in [(6, 1.0), (10, 2.0), (20, 6.0), (100, 40.0), (10_000, 4902.0)] {
            assert_eq!(ranks(n), Some([low, f64::from(n) + 1.0 - low]));
        }
    }

    #[test]
    fn failures_sort_last() {
        let values: Sorted = [3.0, f64::NAN, 1.0, 2.0].into_iter().collect();
        assert_eq!(values.quartiles(), [1.75, 2.5, f64::INFINITY]);
    }
}
