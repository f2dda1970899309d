//! What the fitted rule has learnt, as plain data.

use alloc::vec::Vec;

/// The fitted rule's picture of the cost near its estimate. Costs are in the user's sign, and
/// have no penalties.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Model {
    /// The measurements that it rests on.
    pub samples: usize,
    /// The input about which it is drawn: the estimate, or the last one before a hand-over.
    pub centre: Vec<f64>,
    /// The modelled cost there.
    pub cost: f64,
    /// That cost's standard deviation.
    pub deviation: f64,
    /// The standard deviation of one reading of the cost.
    pub noise: f64,
    /// How much better an allowed input within one amplitude might be, at two standard deviations.
    pub possible_gain: f64,
    /// Whether the inputs' effect stands clear of the noise. If not, the estimate stays put.
    pub has_signal: bool,
    /// Whether the readings are best explained by a plant that changes with time.
    pub drifts: bool,
    /// Whether the last reading was far from the model, and has yet to be explained.
    pub surprised: bool,
    /// Whether the first reading broke a `safe` constraint.
    pub started_outside: bool,
    /// The settled readings after which the self-scaling rule took over, if it has.
    pub handed_over: Option<u64>,
    /// One for each input, in their order.
    pub inputs: Vec<Profile>,
}

/// The modelled cost along one input, with the others held at the centre.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Profile {
    /// The cost's range along the curve. The inputs that matter have the largest.
    pub effect: f64,
    /// The least and greatest allowed values that might be as good as the centre's, at two
    /// standard deviations.
    pub plausible: (f64, f64),
    /// The input, the cost and its standard deviation, over one first amplitude to each side. It
    /// is empty for an input that cannot move.
    pub curve: Vec<[f64; 3]>,
}
