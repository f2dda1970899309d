//! Jobs of about a hundred measurements.
