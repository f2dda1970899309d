//! The learner's constants, which are the same for every problem.
//!
//! A rate is for one pair of samples, and most are divided by about the number of inputs, n. The
//! odd part of a pair shows the slope, and the even part the curvature; see `readings`.

// The step.

/// The step's length in dither sizes, times √n.
pub(super) const STEP: f64 = 0.275;
/// The recent gradient's weight in the step, beside the last pair's slope.
pub(super) const GRADIENT_WEIGHT: f64 = 0.37;
/// The share of each step that joins the momentum, and the share of the momentum that is lost.
pub(super) const MOMENTUM_GAIN: f64 = 0.17;
pub(super) const MOMENTUM_LOSS: f64 = 0.08;
/// When the dither shrinks by a factor, the momentum falls by this power of it.
pub(super) const BRAKE: f64 = 1.15;
/// The slope that pushes the centre back within the bounds, in RMS of the odd part.
pub(super) const BOUND_SLOPE: f64 = 0.4;
/// The slope and the curvature that stand in for a pair with one sample off an edge, likewise.
pub(super) const EDGE_SLOPE: f64 = 1.25;
pub(super) const EDGE_CURVATURE: f64 = 0.5;

// The size.

/// How fast the size's gradient filter forgets, as a share of the step's.
pub(super) const SLOW_FILTER: f64 = 0.5;
/// How fast the size changes. The rate is divided by n + `SIZE_INPUTS`.
pub(super) const SIZE_RATE: f64 = 0.72;
pub(super) const SIZE_INPUTS: f64 = 4.5;
/// That filter's mean square at which the size holds still. Unrelated slopes give 1.
pub(super) const NEUTRAL: f64 = 0.98;
/// How much it shrinks for each sample that falls off an edge. This is divided by n + 2.
pub(super) const EDGE_SHRINK: f64 = 0.25;
/// The most by which the mean square can count as above neutral.
pub(super) const MOST_AGREEMENT: f64 = 0.65;
/// The optimum has moved if the recent gradient's mean square exceeds 1 by this, over √n.
pub(super) const ALARM: f64 = 4.0;

// The pace.

/// The logarithm of the least pace, which is a fiftieth.
pub(super) const LEAST_PACE: f64 = -3.912;
/// How fast a slow pace recovers once noise no longer matters.
pub(super) const RETURN_TO_PACE: f64 = 0.2;
/// A slow pace slows the learning of the shape, the size and the momentum by these powers of it.
pub(super) const SHAPE_POWER: f64 = 0.8;
pub(super) const SIZE_POWER: f64 = 0.95;
pub(super) const MOMENTUM_POWER: f64 = 1.5;

// The shape.

/// How fast it narrows along a dither whose even part is high, and one whose odd part is. The
/// rates are divided by n + `SHAPE_INPUTS`.
pub(super) const EVEN_RATE: f64 = 1.1;
pub(super) const ODD_RATE: f64 = 0.1;
pub(super) const SHAPE_INPUTS: f64 = 4.5;
/// How fast it widens along the recent gradient.
pub(super) const TRAVEL_RATE: f64 = 0.08;
/// How fast the search for the most curved direction turns, and how fast that direction narrows.
pub(super) const CURVED_TURN: f64 = 0.55;
pub(super) const CURVED_RATE: f64 = 0.004;
/// The same for the direction across an edge, for each sample that falls off it.
pub(super) const EDGE_TURN: f64 = 1.0;
pub(super) const EDGE_RATE: f64 = 0.25;
/// How fast single axes are scaled, with a full shape and with a diagonal one.
pub(super) const AXIS_RATE: f64 = 0.015;
pub(super) const DIAGONAL_RATE: f64 = 0.04;
/// The narrowest direction, as a share of the widest input.
pub(super) const NARROWEST: f64 = 1e-7;

// The readings.

/// How fast the RMS of the odd and even parts forget.
pub(super) const SCALE_RATE: f64 = 2.2;
/// No reading counts for more than this many RMS. With about `CLIP_INPUTS` inputs or fewer, where
/// the readings swing most, the limit is much lower.
pub(super) const CLIP: f64 = 2.6;
pub(super) const CLIP_INPUTS: f64 = 3.0;
/// How fast the expected cost follows the pairs' means.
pub(super) const LEVEL_RATE: f64 = 0.3;
/// The share of the fall predicted by the slope that a step is expected to achieve.
pub(super) const EXPECTED_FALL: f64 = 0.6;

// The noise.

/// The dither's wanted effect on the cost at full pace, in sizes of the noise, over √n.
pub(super) const CONTRAST: f64 = 0.55;
/// It falls with this power of the pace, since slower steps average more.
pub(super) const CONTRAST_POWER: f64 = 0.55;
/// The least that is wanted, times √n, so that a slope can still be seen if the optimum moves.
pub(super) const LEAST_CONTRAST: f64 = 0.8;
/// How much one rest can change the dither.
pub(super) const REST_RATE: f64 = 0.3;
/// The pairs between rests while noise matters.
pub(super) const REST_EVERY: f64 = 14.0;
