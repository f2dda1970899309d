//! Telling a new measurement from one that was made before the input arrived.
//!
//! Our own clock is never compared with the machine's, which may be set to anything.

use super::link::{Snapshot, Stamp};

/// Follows the outputs' stamps through one step.
pub(super) struct Freshness {
    /// From before the write.
    before: Snapshot,
    /// Once the inputs have arrived: each output's stamp at that moment, until it is known to be
    /// newer than they are.
    stale: Option<Vec<Option<Stamp>>>,
}

impl Freshness {
    pub(super) fn new(before: Snapshot) -> Self {
        Self { before, stale: None }
    }

    /// Takes a look at the machine, whose read-backs have `arrived` or not.
    pub(super) fn observe(&mut self, now: &Snapshot, arrived: bool) {
        if !arrived {
            self.stale = None;
        } else if let Some(stale) = &mut self.stale {
            for (stale, output) in stale.iter_mut().zip(&now.outputs) {
                stale.take_if(|stamp| *stamp != output.stamp && output.stamp != Stamp::Never);
            }
        } else {
            // The write itself may have updated an output, which shows if one clock dates them all.
            let inputs_are_dated =
                self.before.inputs.iter().zip(&now.inputs).all(|(a, b)| a.stamp != b.stamp);
            let causes = || now.inputs.iter().chain(&now.readbacks);
            let stale = self.before.outputs.iter().zip(&now.outputs).map(|(old, new)| {
                let follows = old.stamp != new.stamp
                    && inputs_are_dated
                    && causes().all(|cause| is_no_earlier(new.stamp, cause.stamp));
                (!follows && new.stamp != Stamp::Unknown).then_some(new.stamp)
            });
            self.stale = Some(stale.collect());
        }
    }

    /// Whether output `i` was measured after the inputs had arrived.
    pub(super) fn is_fresh(&self, i: usize) -> bool {
        self.stale.as_ref().is_some_and(|stale| stale[i].is_none())
    }

    /// Whether output `i` has been updated in this step at all, now that it has this `stamp`.
    pub(super) fn has_changed(&self, i: usize, stamp: Stamp) -> bool {
        stamp == Stamp::Unknown || stamp != self.before.outputs[i].stamp || self.is_fresh(i)
    }
}

fn is_no_earlier(effect: Stamp, cause: Stamp) -> bool {
    matches!((effect, cause), (Stamp::Time { clock, time }, Stamp::Time { clock: same, time: then })
        if clock == same && time >= then)
}
