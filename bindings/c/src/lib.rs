//! es-c.
