//! SVG figures and single-file HTML reports for extremum seeking.
