//! How a run went, as data.
