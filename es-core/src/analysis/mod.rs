//! What a design averages to: smoothing, verification and advice.
