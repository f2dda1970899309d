//! The rule's one set of constants. A rate is for one pair, and most are divided by about n.

/// The step, in dither sizes, times √n.
pub(super) const STEP: f64 = 0.275;
/// The weight of the recent gradient in the step.
pub(super) const LEAD: f64 = 0.37;
/// The share of each step that joins the velocity, and the share of the velocity that is lost.
pub(super) const THRUST: f64 = 0.17;
pub(super) const DRAG: f64 = 0.08;
/// The velocity falls with this power of a shrinking size.
pub(super) const BRAKE: f64 = 1.15;

/// How fast the slow path forgets, beside the fast one.
pub(super) const SLOW: f64 = 0.5;
/// How fast the size follows the slow path's length.
pub(super) const SIZE_RATE: f64 = 0.72;
/// What is added to n before that rate is divided by it.
pub(super) const SIZE_INPUTS: f64 = 4.5;
/// The slow path's power at which the size holds; unrelated steps give 1.
pub(super) const NEUTRAL: f64 = 0.98;
/// The most by which that power can count as above neutral.
pub(super) const MOST_AGREEMENT: f64 = 0.65;

/// How fast the shape narrows where the even part is high, and where the odd part is.
pub(super) const EVEN_RATE: f64 = 1.1;
pub(super) const ODD_RATE: f64 = 0.1;
/// What is added to n before those rates are divided by it.
pub(super) const SHAPE_INPUTS: f64 = 4.5;
/// How fast it widens along the fast path.
pub(super) const PATH_RATE: f64 = 0.08;
/// How fast the search for the most curved direction turns, and how fast that direction narrows.
pub(super) const BEND_TURN: f64 = 0.55;
pub(super) const BEND_RATE: f64 = 0.004;
/// How fast single axes are scaled, with a full shape and with a diagonal one.
pub(super) const AXIS_RATE: f64 = 0.015;
pub(super) const DIAGONAL_RATE: f64 = 0.04;
/// The narrowest direction, as a share of the widest input.
pub(super) const NARROWEST: f64 = 1e-7;

/// How fast the odd and even parts' scales forget.
pub(super) const SCALE_RATE: f64 = 2.2;
/// No reading counts for more than this many scales, and for fewer with few inputs, where the
/// readings swing most.
pub(super) const CLIP: f64 = 2.6;
pub(super) const CLIP_INPUTS: f64 = 3.0;
/// How fast the level follows the pairs' means.
pub(super) const LEVEL_RATE: f64 = 0.3;
/// The share of the fall predicted by the slope that a step achieves.
pub(super) const YIELD: f64 = 0.6;

/// The least step, as a share of what the dither's size would give.
pub(super) const LEAST_PACE: f64 = 0.02;
/// The dither's effect on the cost that is wanted, in noise scales, over √n and at full pace.
pub(super) const CONTRAST: f64 = 0.55;
/// It falls with this power of the pace, since slower steps average more.
pub(super) const CONTRAST_POWER: f64 = 0.55;
/// The least that is wanted, times √n, so that a slope can still be seen if the optimum moves.
pub(super) const LEAST_CONTRAST: f64 = 0.8;
/// How much one rest can change the dither.
pub(super) const REST_RATE: f64 = 0.3;
/// The pairs between rests while noise matters.
pub(super) const REST_EVERY: f64 = 14.0;
/// The powers of the pace that slow the shape's learning, the size's, and the thrust.
pub(super) const SHAPE_POWER: f64 = 0.8;
pub(super) const SIZE_POWER: f64 = 0.95;
pub(super) const THRUST_POWER: f64 = 1.5;
/// The fast path's power, in √n-ths above 1, that shows the optimum to have moved.
pub(super) const ALARM: f64 = 4.0;

/// The slope that pushes the centre back within the bounds, in scales of the odd part.
pub(super) const WALL: f64 = 0.4;
