//! Chooses between the explicit and the implicit method, by trying which gets further for its cost.

/// The implicit method's matrices are dense, which sets this limit.
pub(super) const MOST_STIFF_STATES: usize = 1000;

pub(super) struct Method {
    pub(super) implicit: bool,
    /// About how many explicit steps cost as much as one implicit step.
    cost: f64,
    /// The mean length of the explicit method's last steps.
    pub(super) explicit_step: f64,
    /// The explicit steps taken since the last trial, and how many to take before the next. That
    /// doubles with each trial that fails, so that trials take a small share of the time.
    waited: f64,
    wait: f64,
}

impl Method {
    /// An interval begins with explicit steps, which suit the fast transient after a new input.
    pub(super) fn new(states: usize, was_stiff: bool) -> Self {
        let n = states as f64;
        let cost = 4.0 + n + n * n / 40.0;
        let wait = match was_stiff {
            _ if states > MOST_STIFF_STATES => f64::INFINITY,
            true => 4.0 * cost,
            false => 16.0 * cost,
        };
        Self { implicit: false, cost, explicit_step: 0.0, waited: 0.0, wait }
    }

    /// Takes note that the last `steps` covered `time`, with `left` to go.
    pub(super) fn review(&mut self, steps: f64, time: f64, left: f64) {
        let step = time / steps;
        if !self.implicit {
            self.explicit_step = step;
            self.waited += steps;
            self.implicit = self.waited >= self.wait && left > 32.0 * self.cost * step;
        } else if step > self.cost * self.explicit_step {
            self.wait = 4.0 * self.cost;
        } else {
            self.give_up_implicit();
        }
    }

    pub(super) fn give_up_implicit(&mut self) {
        (self.implicit, self.waited, self.wait) = (false, 0.0, 2.0 * self.wait);
    }
}
