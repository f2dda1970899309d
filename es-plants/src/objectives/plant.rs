//! An objective as a plant, with a rotation and an offset.

use super::{Minimum, Objective};
use crate::entry::{Entry, Inputs};
use crate::error::check_inputs;
use crate::parameters::Given;
use es_core::lanes::{LanePlant, Row, unrolled, vectorized};
use es_core::{Goal, Optimum, Plant, PlantError};
use es_formula::BuildError;

pub(super) fn entry<O: Objective>() -> Entry {
    let rotation = matches!(O::INPUTS, Inputs::AtLeast(_)).then_some(("rotation", 0.0));
    Entry {
        name: O::NAME,
        summary: O::SUMMARY,
        inputs: O::INPUTS,
        dynamic: false,
        params: O::DEFAULTS.iter().copied().chain(rotation).chain([("offset", 0.0)]).collect(),
        start: O::START,
        build: |given| Ok(Box::new(Static::<O>::new(given)?)),
    }
}

struct Static<O> {
    objective: O,
    inputs: usize,
    rotation: Option<Rotation>,
    offset: f64,
    names: Vec<String>,
    outputs: Vec<[f64; 1]>,
    /// Room for the rotated input.
    turned: Vec<f64>,
}

impl<O: Objective> Static<O> {
    fn new(given: &Given) -> Result<Self, BuildError> {
        let degrees = given.any("rotation", 0.0)? % 360.0;
        let (sin, cos) = libm::sincos(degrees.to_radians());
        Ok(Self {
            objective: O::read(given)?,
            inputs: given.inputs,
            rotation: (degrees != 0.0).then_some(Rotation { sin, cos }),
            offset: given.any("offset", 0.0)?,
            names: O::OUTPUTS.iter().map(|&name| name.into()).collect(),
            outputs: vec![[0.0]; O::OUTPUTS.len()],
            turned: Vec::new(),
        })
    }
}

#[inline(always)]
fn measure<O: Objective, const W: usize>(
    objective: &O,
    offset: f64,
    x: &[[f64; W]],
    outputs: &mut [[f64; W]],
) {
    let Some((cost, others)) = outputs.split_first_mut() else { return };
    *cost = match O::INPUTS {
        Inputs::Exactly(n) => objective.cost(&x[..n]),
        Inputs::AtLeast(_) => unrolled(
            x.len(),
            #[inline(always)]
            |n| objective.cost(&x[..n]),
        ),
    };
    if offset != 0.0 {
        add(cost, offset);
    }
    objective.other_outputs(x, others);
}

/// Out of line, or the compiler would add and then select, which delays every cost.
#[cold]
#[inline(never)]
fn add(cost: &mut [f64], offset: f64) {
    cost.iter_mut().for_each(|cost| *cost += offset);
}

impl<O: Objective> Plant for Static<O> {
    fn outputs(&self) -> &[String] {
        &self.names
    }

    fn step(&mut self, _t: f64, _dt: f64, input: &[f64]) -> Result<&[f64], PlantError> {
        check_inputs(input.len(), self.inputs)?;
        let mut x = input.as_chunks().0;
        if let (Inputs::AtLeast(_), Some(rotation)) = (O::INPUTS, self.rotation) {
            x = rotation.apply(x, &mut self.turned);
        }
        let outputs = &mut self.outputs[..O::OUTPUTS.len()];
        measure(&self.objective, self.offset, x, outputs);
        Ok(outputs.as_flattened())
    }

    fn is_static(&self) -> bool {
        true
    }

    #[inline(never)]
    fn steady_cost(&mut self, t: f64, input: &[f64]) -> Option<f64> {
        self.step(t, 0.0, input).ok().map(|outputs| outputs[0])
    }

    fn optimum(&self, _t: f64) -> Option<Optimum> {
        let (cost, input) = match self.objective.minimum(self.inputs)? {
            Minimum::Of(cost) => (cost, None),
            Minimum::At(mut x) => {
                let [cost] = self.objective.cost(x.as_chunks().0);
                if let Some(rotation) = self.rotation {
                    rotation.undo(&mut x);
                }
                (cost, Some(x))
            }
        };
        Some(Optimum::new(Goal::Minimize, cost + self.offset, input))
    }

    fn as_lanes(&mut self) -> Option<&mut dyn LanePlant> {
        Some(self)
    }
}

impl<O: Objective> LanePlant for Static<O> {
    fn cost(&mut self, t: f64, input: &[f64]) -> f64 {
        if self.rotation.is_some() || self.offset != 0.0 || input.len() != self.inputs {
            return self.steady_cost(t, input).unwrap_or(f64::NAN);
        }
        let mut cost = [[0.0]];
        measure(&self.objective, 0.0, input.as_chunks().0, &mut cost);
        cost[0][0]
    }

    fn step_lanes(
        &mut self,
        _t: f64,
        input: &[Row],
        outputs: &mut [Row],
    ) -> Result<(), PlantError> {
        check_inputs(input.len(), self.inputs)?;
        let x = match self.rotation {
            Some(rotation) => rotation.apply_to_lanes(input, &mut self.turned),
            None => input,
        };
        vectorized(
            #[inline(always)]
            || measure(&self.objective, self.offset, x, outputs),
        );
        Ok(())
    }
}

/// The same turn in the plane of axes 1 and 2, then of 2 and 3, and so on.
#[derive(Clone, Copy)]
struct Rotation {
    sin: f64,
    cos: f64,
}

impl Rotation {
    #[inline(always)]
    fn apply<'a, const W: usize>(self, x: &[[f64; W]], room: &'a mut Vec<f64>) -> &'a [[f64; W]] {
        room.resize(x.len() * W, 0.0);
        let turned = &mut room.as_chunks_mut().0[..x.len()];
        let mut carried = x[0];
        for i in 1..x.len() {
            let mut done = [0.0; W];
            for l in 0..W {
                let (a, b) = (carried[l], x[i][l]);
                (done[l], carried[l]) = (self.cos * a - self.sin * b, self.sin * a + self.cos * b);
            }
            turned[i - 1] = done;
        }
        turned[x.len() - 1] = carried;
        turned
    }

    fn apply_to_lanes<'a>(self, x: &[Row], room: &'a mut Vec<f64>) -> &'a [Row] {
        vectorized(
            #[inline(always)]
            move || self.apply(x, room),
        )
    }

    fn undo(self, x: &mut [f64]) {
        for i in (1..x.len()).rev() {
            let (a, b) = (x[i - 1], x[i]);
            (x[i - 1], x[i]) = (self.cos * a + self.sin * b, self.cos * b - self.sin * a);
        }
    }
}
