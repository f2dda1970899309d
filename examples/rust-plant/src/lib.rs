//! A plant with a lag, as a shared library: each state follows its input, s' = (x − s)/τ, and
//! the cost is (s₁ − 1)² + |s₂ + 0.5|. `config` is τ in seconds.
#![forbid(unsafe_code)]

use es_plugin::{Plant, PlantError};

struct Lagged {
    tau: f64,
    names: [String; 3],
    outputs: [f64; 3],
}

impl Lagged {
    fn new(config: &str, n: usize) -> Result<Self, String> {
        if n != 2 {
            return Err(format!("this plant has 2 inputs, not {n}"));
        }
        let tau = config.parse().ok().filter(|tau| *tau > 0.0);
        let tau = tau.ok_or("config must be a time constant above 0")?;
        Ok(Self { tau, names: ["cost", "s1", "s2"].map(String::from), outputs: [0.0; 3] })
    }
}

impl Plant for Lagged {
    fn outputs(&self) -> &[String] {
        &self.names
    }

    fn step(&mut self, _t: f64, dt: f64, input: &[f64]) -> Result<&[f64], PlantError> {
        let [cost, state @ ..] = &mut self.outputs;
        for (s, x) in state.iter_mut().zip(input) {
            *s = x + (*s - x) * (-dt / self.tau).exp();
        }
        *cost = (state[0] - 1.0).powi(2) + (state[1] + 0.5).abs();
        Ok(&self.outputs)
    }
}

es_plugin::export_plant!(Lagged::new);
