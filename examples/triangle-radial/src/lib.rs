//! triangle-radial.
