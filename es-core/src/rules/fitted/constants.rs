//! The rule's one set of constants. Distances are in first amplitudes.

/// The least window, in coefficients of a quadratic.
pub(super) const WINDOW: f64 = 1.7;
/// Beyond that it takes each sample whose outputs are within this many noises of the centre's.
pub(super) const WINDOW_NOISES: f64 = 300.0;
/// The most samples that are ever kept, which bounds a step's time.
pub(super) const MOST_SAMPLES: usize = 340;

/// The share by which the covariance's diagonal is raised against rounding.
pub(super) const JITTER: f64 = 1e-13;
/// The lengths that are expected, in extents of the window.
pub(super) const LENGTH: f64 = 5.0;
/// The prior standard deviations of logarithms: of the mean length, of one length about that
/// mean, and of a part's weight.
pub(super) const LENGTH_DOUBT: f64 = 1.0;
pub(super) const LENGTH_SPREAD: f64 = 0.7;
pub(super) const WEIGHT_DOUBT: f64 = 4.0;
/// The gain in log likelihood that shows a drift.
pub(super) const DRIFT_EVIDENCE: f64 = 6.0;

/// An output is noisy if repeats differ by this share of what its model leaves unexplained.
pub(super) const NOISY: f64 = 0.1;
/// An output shows a signal if its model gains this much log likelihood over pure noise, or if
/// it spreads over this many noises.
pub(super) const SIGNAL: f64 = 9.0;
pub(super) const CLEAR: f64 = 20.0;

/// The standard deviations in favour of a probe, and the fewer that do when an objective's
/// outputs are measured exactly.
pub(super) const DARING: f64 = 1.4;
pub(super) const MODEST_DARING: f64 = 0.5;
/// The standard deviations against an answer under noise.
pub(super) const CAUTION: f64 = 0.2;
/// Under noise, a probe may cost this many noises more than the estimate.
pub(super) const STRETCH: f64 = 10.0;
/// The radius's factors after a step that kept its promise, and after one that did not.
pub(super) const GROWTH: f64 = 1.6;
pub(super) const SHRINKAGE: f64 = 0.8;
/// Its factor after a step into a wall.
pub(super) const AT_WALL: f64 = 0.9;
/// Its least value while the plant drifts.
pub(super) const DRIFT_RADIUS: f64 = 0.2;

/// The weight of a constraint that must hold, with cost and output in their spreads.
pub(super) const HEAVIEST: f64 = 1e4;
/// The share of the start's margin by which an answer keeps inside any other limit.
pub(super) const SURELY: f64 = 1e-8;
/// A probe stays this many of the model's standard deviations inside a `safe` limit, and an
/// answer this many. The model's own scale is a guess, so three would be too few.
pub(super) const SAFE_SIGMAS: f64 = 6.0;
pub(super) const SAFE_ANSWER_SIGMAS: f64 = 1.5;
/// Without noise the deviation is all guess. It also vanishes at each sample, so more costs little.
pub(super) const SAFE_EXACT_SIGMAS: f64 = 20.0;
/// A model is believed up to this many times the most room that a sample has shown.
pub(super) const CREDIT: f64 = 1.5;
/// A probe also keeps the largest of: this share of the start's margin, this share of the best
/// sample's margin, and this many noises.
pub(super) const SAFE_BACK: f64 = 1e-4;
pub(super) const CREEP: f64 = 0.25;
pub(super) const NOISE_ROOM: f64 = 1.5;
/// The shares of the room that are kept for a bend, by the square and by the fourth power of the
/// strides to the nearest sample. A stride is one amplitude, or this share of the way travelled.
pub(super) const BEND: [f64; 2] = [0.1, 5.0];
pub(super) const STRIDE: f64 = 1.0 / 6.0;

/// A reading is doubted if it is this many standard deviations from what the others predict, and
/// this many times the recent readings' own spread.
pub(super) const WILD: f64 = 5.0;
pub(super) const MATERIAL: f64 = 4.0;
/// A true reading that is this many of the window's spreads worse than predicted is over a cliff.
pub(super) const CLIFF: f64 = 10.0;
/// The steps between repeats of the best sample, which show the noise and any change.
pub(super) const REPEAT_EVERY: u64 = 20;

/// The readings after which a model of one cost gives way to the self-scaling rule.
pub(super) const LONGEST: u64 = 500;
/// A model without noise gives way sooner, if it foresees less than this share of its steps and
/// the log of its rough part's weight is above this.
pub(super) const LEAST_SKILL: f64 = 0.7;
pub(super) const MOST_ROUGHNESS: f64 = 1.8;
/// It first gets this many readings, and this many more for each input.
pub(super) const TRIAL: f64 = 10.0;
pub(super) const TRIAL_PER_INPUT: f64 = 20.0;
/// The first dither of the rule that takes over, beside the cloud of the best samples.
pub(super) const FIRST_DITHER: f64 = 2.5;
