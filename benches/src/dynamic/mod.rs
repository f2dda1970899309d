//! Plants with delay and lag.
