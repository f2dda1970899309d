//! Benchmarks of es against its peers.
