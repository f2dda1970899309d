//! Where the averaged flow comes to rest.

use super::flow::{Allowance, Flow};
use super::{Averaged, AveragingError, Estimate, FINE, Result};
use crate::analysis::integrate::largest;

/// The tolerances on the way to the final one. Most steps are taken at the first.
const STAGES: [f64; 3] = [2e-3, 2e-4, 2e-5];
/// Enough to stay in the right basin.
const ROUGH: Allowance = Allowance { absolute: 0.0, relative: 0.02 };
/// The longest Newton step, in amplitudes, that is trusted to stay in it.
const NEAR: f64 = 0.1;
const MAX_STEPS: u32 = 500;

impl Averaged<'_> {
    /// The zero of the field that the flow reaches from `start`, for up to 50 inputs.
    ///
    /// With bounds it may instead be a point where the field presses against them. Its error
    /// is huge or infinite where the zero is not isolated, as along a level valley. From a
    /// start that is balanced on a ridge, it may be a saddle or a summit.
    pub fn equilibrium(&mut self, start: &[f64]) -> Result<Estimate<Vec<f64>>> {
        let last = self.tolerance.unwrap_or(FINE);
        let mut flow = Flow::new(self, start, STAGES[0].max(last))?;
        settle(&mut flow)?;
        for tolerance in STAGES.into_iter().skip(1).filter(|stage| *stage > last).chain([last]) {
            flow.set_tolerance(tolerance)?;
            settle(&mut flow)?;
        }
        let error = uncertainty(&mut flow)?;
        Ok(Estimate { value: flow.x, error })
    }
}

/// Moves on until the field is lost in its own error.
fn settle(flow: &mut Flow) -> Result<()> {
    for _ in 0..MAX_STEPS {
        let field = &flow.field;
        if flow.free(&flow.x, &field.values).iter().all(|&i| field.values[i].abs() <= field.error) {
            return Ok(());
        }
        if !newton(flow)? {
            flow.advance(f64::INFINITY, ROUGH)?;
        }
    }
    Err(AveragingError::Unsettled { at: flow.x.clone() })
}

/// Takes a Newton step if it is short and the next would be much shorter.
fn newton(flow: &mut Flow) -> Result<bool> {
    let next = flow.euler(&flow.x, &flow.field.values, f64::INFINITY);
    let Some(next) = next.filter(|next| flow.distance(&flow.x, next) < NEAR) else {
        return Ok(false);
    };
    let field = match flow.field_at(&next) {
        Err(AveragingError::NotFinite { .. }) => return Ok(false),
        field => field?,
    };
    let after = flow.euler(&next, &field.values, f64::INFINITY);
    let closer =
        |after: Vec<f64>| flow.distance(&next, &after) < flow.distance(&flow.x, &next) / 2.0;
    if !after.is_some_and(closer) {
        return Ok(false);
    }
    flow.move_to(next, field)?;
    Ok(true)
}

/// How far the field's residual and error could move the zero, doubled for the rough Jacobian.
fn uncertainty(flow: &mut Flow) -> Result<f64> {
    flow.refresh_jacobian()?;
    let (field, free) = (&flow.field, flow.free(&flow.x, &flow.field.values));
    let steepest = largest(flow.jacobian.iter().flatten().copied());
    if !free.is_empty() && steepest <= 4.0 * field.error {
        return Err(AveragingError::Flat { at: flow.x.clone() });
    }
    let mut errors = vec![0.0; free.len()];
    for &j in &free {
        let doubt = 2.0 * (field.values[j].abs() + field.error);
        let force = free.iter().map(|&i| if i == j { doubt } else { 0.0 }).collect();
        let (moves, _) = flow.response(&free, f64::INFINITY, force);
        for ((error, by), &i) in errors.iter_mut().zip(moves).zip(&free) {
            *error += by.abs() * flow.amplitude(i);
        }
    }
    let error = largest(errors);
    Ok(if error.is_nan() { f64::INFINITY } else { error })
}
