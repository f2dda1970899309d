//! The hold's one set of constants.

/// A difference is real once it is this many standard deviations of its noise.
pub(super) const CLEAR: f64 = 3.4;
/// With n points, that is widened by this over n.
pub(super) const FEW_POINTS: f64 = 2.0;
/// How many it takes to show that the plant answered a push at all.
pub(super) const PROOF: f64 = 5.5;

/// A response has settled within this share of its final level, which is half the step.
pub(super) const TOLERANCE: f64 = 0.05;
/// Near an optimum the final level vanishes, so it never counts as less than this share of the
/// response's whole swing.
pub(super) const LEAST_LEVEL: f64 = 0.06;
/// A response still moves if it changes by this share of its level within the test's span.
pub(super) const CREEP: f64 = 0.01;
/// A tail whose time constant has shrunk to this share by its second half may be turning round.
pub(super) const TURNING: f64 = 0.7;
/// A disturbance is taken to be this many times the scatter that no smooth curve explains.
pub(super) const DISTURBANCE: f64 = 2.5;
/// A push whose level is under this many times the noise of a reading may have been nearly level.
pub(super) const LEVEL_PUSH: f64 = 8.0;
/// A response needs confirming if the plant moved this many times as far regardless of the push.
pub(super) const DROWNED: f64 = 1.0;
/// The time constants of its tail that the test must have seen.
pub(super) const LAGS_SEEN: f64 = 1.8;

/// The shortest hold after the delay, in time constants, for pairs and for a model.
pub(super) const LEAST_LAGS: f64 = 0.6;
pub(super) const LEAST_LAGS_FOR_MODEL: f64 = 1.5;
/// The hold after the delay, in time constants, beyond which waiting gains little.
pub(super) const SETTLED_LAGS: f64 = 3.0;
/// A prediction must survive a time constant that is wrong by this factor.
pub(super) const LAG_ERROR: f64 = 1.25;
/// The error that it may then have, as a share of the level, for pairs and for a model.
pub(super) const BIAS: f64 = 0.3;
pub(super) const BIAS_FOR_MODEL: f64 = 0.06;
/// The noise that a prediction may have, as a share of the level.
pub(super) const PREDICTION_NOISE: f64 = 0.05;
/// A hold is lengthened once successive values differ by less than this many times their noise.
pub(super) const FAINT: f64 = 1.6;

/// An audit doubts a difference that is wrong by this share, for pairs and for a model.
pub(super) const DOUBT: f64 = 0.4;
pub(super) const DOUBT_FOR_MODEL: f64 = 0.15;
/// A hold that is meant to leave nothing to predict is doubted sooner.
pub(super) const DOUBT_IF_SETTLED: f64 = 0.15;
/// A smaller error than that, from this share on, may be the start of a slow effect.
pub(super) const SUSPICION: f64 = 0.02;
/// An effect has ended if the audit's middle hold leaves less than this share of the error.
pub(super) const ENDED: f64 = 0.35;
/// It ignores errors below this share of the swing that it saw.
pub(super) const LEAST_DOUBT: f64 = 0.003;
/// After each audit that finds nothing, the wait for the next and its length grow by these.
pub(super) const AUDIT_THINNING: f64 = 3.0;
pub(super) const AUDIT_GROWTH: f64 = 1.5;
/// A run that goes this many first amplitudes without improving is audited.
pub(super) const ASTRAY: f64 = 4.0;
