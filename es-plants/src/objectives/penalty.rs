//! A quadratic under one equality and two inequalities, as an exact penalty.

use super::rows::{lanes, square};
use super::{Inputs, Minimum, Objective, parameters};
use es_core::math::at_least;

parameters! {
    Penalty {
        f_scale1: any = 0.35,
        f_scale2: any = 0.55,
        f_center1: any = -0.8,
        f_center2: any = 0.7,
        h_slope: any = 0.6,
        h_level: any = 0.15,
        g1_scale: any = 0.6,
        g1_level: any = 1.0,
        g2_slope: any = 0.4,
        g2_level: any = 0.3,
        h_weight: non_negative = 2.4,
        g1_weight: non_negative = 3.0,
        g2_weight: non_negative = 2.0,
    }
}

impl Penalty {
    /// f, h, g1 and g2.
    #[inline(always)]
    fn parts(&self, x1: f64, x2: f64) -> [f64; 4] {
        [
            self.f_scale1 * square(x1 - self.f_center1)
                + self.f_scale2 * square(x2 - self.f_center2),
            (x1 - self.h_level) + self.h_slope * x2,
            (x1 * x1 - self.g1_level) + self.g1_scale * (x2 * x2),
            self.g2_slope * x2 - (x1 + self.g2_level),
        ]
    }
}

impl Objective for Penalty {
    const NAME: &str = "penalty";
    const SUMMARY: &str = "the paper's constrained quadratic, as an exact penalty";
    const INPUTS: Inputs = Inputs::Exactly(2);
    const OUTPUTS: &[&str] = &["cost", "f", "h", "g1", "g2"];

    #[inline(always)]
    fn cost<const W: usize>(&self, x: &[[f64; W]]) -> [f64; W] {
        lanes(
            #[inline(always)]
            |l| {
                let [f, h, g1, g2] = self.parts(x[0][l], x[1][l]);
                let linear = self.h_weight * h.abs() + self.g2_weight * at_least(g2, 0.0);
                (f + linear) + self.g1_weight * at_least(g1, 0.0)
            },
        )
    }

    #[inline(always)]
    fn other_outputs<const W: usize>(&self, x: &[[f64; W]], outputs: &mut [[f64; W]]) {
        if outputs.is_empty() {
            return;
        }
        let mut rows = [[0.0; W]; 4];
        for l in 0..W {
            [rows[0][l], rows[1][l], rows[2][l], rows[3][l]] = self.parts(x[0][l], x[1][l]);
        }
        outputs.iter_mut().zip(&rows).for_each(|(output, row)| *output = *row);
    }

    fn minimum(&self, _n: usize) -> Option<Minimum> {
        // The cost is convex, and heavier weights change nothing where the constraints hold.
        let paper = Self::default();
        let Self { h_weight, g1_weight, g2_weight, .. } = paper;
        let heavier = self.h_weight >= h_weight && self.g2_weight >= g2_weight;
        let known = heavier && Self { h_weight, g1_weight, g2_weight, ..*self } == paper;
        known.then(|| Minimum::At(vec![-0.12, 0.45]))
    }
}
