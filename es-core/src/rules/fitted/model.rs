//! What the fitted rule has learnt.

/// The fitted rule's picture of the cost near its estimate.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Model {}
