//! Covers one interval, leg by leg.

use super::equations::Equations;
use super::implicit;
use super::leg::{End, FLOOR, Leg, Progress, Tolerance};
use super::locate::{Point, locate};
use super::log::Log;
use super::method::Method;
use super::stuck::{Cause, Stuck, diagnose, is_pole};

/// The steps between two reviews of the method and the tolerances.
const REVIEW: u32 = 64;
/// The steps after which a limit on their length is eased.
const LIMITED: u32 = 4;
/// No step is refused for what it could hide, if it is under this share of the interval.
const SHORTEST: f64 = 1e-12;

/// The most steps in an interval: a few seconds' worth for a small system.
fn most_steps(states: usize) -> u64 {
    (50_000_000 / states as u64).clamp(500_000, 10_000_000)
}

/// Runs a leg by the explicit method.
type Explicit<'a, E> = dyn Fn(&mut E, Leg, &Tolerance, &mut [f64]) -> Progress + 'a;

pub(super) struct Interval<'a, E> {
    pub(super) equations: &'a mut E,
    pub(super) explicit: &'a Explicit<'a, E>,
    pub(super) tolerance: &'a mut Tolerance,
    pub(super) state: &'a mut [f64],
    pub(super) t: f64,
    pub(super) dt: f64,
}

impl<E: Equations> Interval<'_, E> {
    /// `stiff` says whether the last interval ended by the implicit method, and is updated.
    pub(super) fn cover(&mut self, stiff: &mut bool) -> Result<(), Stuck> {
        let (start, dt) = (self.t, self.dt);
        let inspected = Some(SHORTEST * dt);
        let leg = Leg { start, span: dt, first: dt, longest: dt, steps: REVIEW, inspected };
        let progress = (self.explicit)(self.equations, leg, self.tolerance, self.state);
        if progress.end == End::Arrived {
            return Ok(());
        }
        let mut log = Log::new(Method::new(self.state.len(), *stiff), self.state);
        let outcome = self.go_on(&mut log, leg, progress);
        *stiff = log.method.implicit;
        outcome.map_err(|cause| Stuck { time: start + log.elapsed, cause })
    }

    fn go_on(&mut self, log: &mut Log, mut leg: Leg, mut progress: Progress) -> Result<(), Cause> {
        log.count(&progress);
        loop {
            log.pass(progress.reached);
            leg.first = progress.last;
            match progress.end {
                End::Arrived => return Ok(()),
                End::Paused | End::Failed => leg.longest = self.dt.min(3.0 * leg.longest),
                End::TooLong(longest) => leg.longest = longest,
                End::Switch(within) => leg.first = self.switch(log, within, progress.last)?,
            }
            (leg.start, leg.span) = (self.t + log.elapsed, self.dt - log.elapsed);
            if leg.span <= 0.0 {
                return Ok(());
            }
            if log.steps >= REVIEW {
                self.review(log, progress.last)?;
            }
            let first = if leg.first > 0.0 { 2.0 * leg.first } else { leg.span };
            leg.first = first.min(leg.longest).min(leg.span);
            leg.steps =
                if leg.longest < 8.0 * first && leg.longest < leg.span { LIMITED } else { REVIEW };
            let mut state = self.state.to_vec();
            progress = self.run(log, leg, &mut state)?;
            self.state.copy_from_slice(&state);
        }
    }

    /// Runs `leg` by the method in use, and tries again until it has taken a step.
    fn run(&mut self, log: &mut Log, leg: Leg, state: &mut [f64]) -> Result<Progress, Cause> {
        loop {
            for shrinking in 0..8 {
                let leg = Leg { first: leg.first * 0.01f64.powi(shrinking), ..leg };
                let progress = if log.method.implicit {
                    implicit::run(self.equations, leg, self.tolerance, state)
                } else {
                    (self.explicit)(self.equations, leg, self.tolerance, state)
                };
                log.count(&progress);
                if log.work > most_steps(state.len()) {
                    let most = Cause::TooManySteps(most_steps(state.len()));
                    return Err(if log.is_switching() { Cause::EndlessSwitching } else { most });
                } else if progress.steps > 0 {
                    return Ok(progress);
                }
            }
            if !log.method.implicit {
                return Err(diagnose(self.equations, leg.start, self.dt, state, log.size));
            }
            log.method.give_up_implicit();
        }
    }

    /// Goes to the switch that a step of length `step` seemed to pass `within` this time from now.
    /// Returns the length of step to go on with.
    fn switch(&mut self, log: &mut Log, within: f64, step: f64) -> Result<f64, Cause> {
        let now = self.t + log.elapsed;
        let overshoots = self.equations.overshoots(now, self.state);
        let start = Point { time: 0.0, state: self.state.to_vec(), overshoots };
        let mut solve = |from: &Point, time: f64| {
            let (mut state, mut done) = (from.state.clone(), from.time);
            while done < time {
                let (start, span, steps) = (now + done, time - done, REVIEW);
                let leg = Leg { start, span, first: span, longest: span, steps, inspected: None };
                let progress = self.run(log, leg, &mut state)?;
                done = if progress.end == End::Arrived { time } else { done + progress.reached };
            }
            let overshoots = self.equations.overshoots(now + time, &state);
            Ok::<_, Cause>(Point { time, state, overshoots })
        };
        // The step's own curve is less exact than the solver, and may have grazed it falsely.
        let mut end = solve(&start, within)?;
        let passed = end.is_past();
        if passed {
            end = locate(start, end, 2.0 * f64::EPSILON * step, solve)?;
        }
        self.state.copy_from_slice(&end.state);
        log.pass(end.time);
        if !passed {
            return Ok(step / 8.0);
        }
        log.switched = Some(log.work);
        if !self.equations.cross(now + end.time, self.state) {
            return Err(Cause::AmbiguousChatter);
        }
        self.raise_floors(log, step);
        Ok(step)
    }

    fn review(&mut self, log: &mut Log, step: f64) -> Result<(), Cause> {
        let now = self.t + log.elapsed;
        let ticks = 64.0 * f64::EPSILON * (self.t.abs() + log.elapsed);
        // Switches that pile up stop the clock a little short of its last digits.
        let stalled = log.covered <= ticks || (log.is_switching() && log.covered < 1e-9 * self.dt);
        log.stalls = if stalled { log.stalls + 1 } else { 0 };
        if stalled && is_pole(self.equations, now, 1e7 * ticks, self.state) {
            return Err(Cause::Singular);
        }
        // A very fast transient stalls the clock too, but not for this long.
        if log.stalls > 200 && log.is_switching() {
            return Err(Cause::EndlessSwitching);
        } else if log.stalls > 200 {
            let cause = diagnose(self.equations, now, self.dt, self.state, log.size);
            if log.stalls > 2000 || matches!(cause, Cause::Undefined(_)) {
                return Err(cause);
            }
        }
        let was_implicit = log.method.implicit;
        log.method.review(log.steps.into(), log.covered, self.dt - log.elapsed);
        let gave_up = was_implicit && !log.method.implicit;
        self.raise_floors(log, if gave_up { step.min(log.method.explicit_step) } else { step });
        (log.steps, log.covered) = (0, 0.0);
        Ok(())
    }

    /// No solver can hold a state closer than the rounding in its own rate moves it in a step. Each
    /// state is allowed that much, so that one that is all rounding does not hold up the rest.
    fn raise_floors(&mut self, log: &Log, step: f64) {
        let (now, n) = (self.t + log.elapsed, self.state.len());
        let [mut floors, mut further, mut ahead] = [(); 3].map(|()| vec![0.0; n]);
        self.equations.rounding(now, self.state, &mut floors);
        // Rounding is far greater right at a root's zero or at a pole, which must not excuse the
        // steps that follow. So it is also measured a little further on.
        let reach = step.max(1e-6 * self.dt);
        self.equations.evaluate(now, self.state, &mut ahead);
        ahead.iter_mut().zip(&*self.state).for_each(|(rate, y)| *rate = y + reach * *rate);
        self.equations.rounding(now + reach, &ahead, &mut further);
        for (floor, further) in floors.iter_mut().zip(further).filter(|pair| pair.1 > 0.0) {
            *floor = floor.min(further);
        }
        let jacobian = (log.method.implicit)
            .then(|| implicit::jacobian(self.equations, now, self.state, self.tolerance));
        for (i, floor) in floors.iter_mut().enumerate() {
            // A stiff state forgets an error in less than a step.
            let memory = jacobian.as_ref().map_or(step, |j| step.min(1.0 / j[i * n + i].abs()));
            *floor = (4.0 * memory * *floor / FLOOR).clamp(1.0, 1e250).log2().ceil().exp2();
        }
        self.tolerance.floors = Some(floors);
    }
}
