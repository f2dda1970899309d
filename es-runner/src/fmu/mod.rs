//! FMI co-simulation units as plants.
