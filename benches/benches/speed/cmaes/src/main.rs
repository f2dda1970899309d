//! Times the crate `cmaes` on Σ|xᵢ − 1|. Its arguments are the inputs, the samples of a run and
//! the runs. It prints the seconds that exactly so many samples take.

use cmaes::{CMAESOptions, DVector};
use std::time::Instant;

fn main() {
    let numbers = std::env::args().skip(1).map(|text| text.parse().expect("a whole number"));
    let [inputs, samples, runs]: [usize; 3] =
        numbers.collect::<Vec<_>>().try_into().expect("three arguments");
    let cost = |x: &DVector<f64>| x.iter().map(|x| (x - 1.0).abs()).sum::<f64>();
    let (mut seconds, mut taken) = (0.0, 0);
    for seed in 0..runs as u64 {
        let options = CMAESOptions::new(vec![0.0; inputs], 0.5).seed(seed);
        let mut run = options.build(cost).expect("valid options");
        let clock = Instant::now();
        while run.function_evals() < samples && run.next().is_none() {}
        seconds += clock.elapsed().as_secs_f64();
        taken += run.function_evals();
    }
    println!("{{\"seconds\": {}}}", seconds * (samples * runs) as f64 / taken as f64);
}
