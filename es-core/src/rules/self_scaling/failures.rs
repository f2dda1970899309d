//! Telling a region where the plant fails from a sensor that drops out.
//!
//! A failed input is tried again. If it keeps failing, the *foothold* is measured, which is the
//! last place known to work. If that works and the input then fails once more, the input is at
//! fault. If the foothold fails too, the corners of a growing box around it are tried, until
//! either one of them works and the foothold does not, or the measurements come back.

use crate::math::clamp;
use serde::{Deserialize, Serialize};

/// The chance that is accepted of blaming an input for random failures.
const FALSE_BLAME: f64 = 1e-5;
/// The readings over which the rate of random failures is remembered.
const MEMORY: f64 = 200.0;
/// With a sensor that is otherwise reliable, so many failures after a proven one need no proof.
const TRUSTED: u8 = 6;

/// Which input is being measured.
#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
enum Errand {
    /// The one that the rule wants.
    #[default]
    Wanted,
    Foothold,
    WantedAgain,
    /// The search's nth input. Every third is the foothold, and the rest are corners.
    Search(u32),
    /// That corner worked, so the foothold gets another chance.
    FootholdAgain(u32),
    CornerAgain(u32),
}

/// An input to measure before the one that the rule wants.
pub(super) enum Detour {
    Foothold,
    /// The box's nth corner.
    Corner(u32),
}

/// What the readings have shown.
pub(super) enum Finding {
    NothingYet,
    /// The wanted input's cost, which is infinite if the plant fails there.
    Cost(f64),
    /// The measurements were out everywhere, and are back.
    Recovered,
    /// The foothold fails, and the corner that was just measured works.
    CornerWorks,
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Failures {
    errand: Errand,
    /// The failures in a row at the present input.
    in_a_row: u8,
    trusted: u8,
    /// Fading counts of the readings at inputs that work, and of the failures among them.
    readings: f64,
    dropouts: f64,
}

impl Failures {
    #[inline(always)]
    pub(super) fn detour(&self) -> Option<Detour> {
        match self.errand {
            Errand::Wanted | Errand::WantedAgain => None,
            Errand::Foothold | Errand::FootholdAgain(_) => Some(Detour::Foothold),
            Errand::Search(n) if n % 3 == 2 => Some(Detour::Foothold),
            Errand::Search(n) | Errand::CornerAgain(n) => Some(Detour::Corner(n - n / 3)),
        }
    }

    /// Takes the cost at the detour or else at the wanted input. A failed one is not finite.
    #[inline(always)]
    pub(super) fn tell(&mut self, cost: f64) -> Finding {
        let finding;
        (self.errand, finding) = if cost.is_finite() { self.worked(cost) } else { self.failed() };
        finding
    }

    #[inline(always)]
    fn worked(&mut self, cost: f64) -> (Errand, Finding) {
        let retried = if self.errand == Errand::WantedAgain { self.proof() } else { self.in_a_row };
        self.in_a_row = 0;
        self.dropouts = (1.0 - 1.0 / MEMORY) * self.dropouts + f64::from(retried);
        self.readings = (1.0 - 1.0 / MEMORY) * self.readings + f64::from(retried) + 1.0;
        // Left to fade for ever, it would become a subnormal number, which is slow.
        self.dropouts = if self.dropouts < 1e-3 { 0.0 } else { self.dropouts };
        match self.errand {
            Errand::Wanted | Errand::WantedAgain => (Errand::Wanted, Finding::Cost(cost)),
            Errand::Foothold => (Errand::WantedAgain, Finding::NothingYet),
            Errand::Search(n) if n % 3 != 2 => (Errand::FootholdAgain(n), Finding::NothingYet),
            Errand::Search(_) | Errand::FootholdAgain(_) => (Errand::Wanted, Finding::Recovered),
            Errand::CornerAgain(_) => (Errand::Wanted, Finding::CornerWorks),
        }
    }

    #[cold]
    fn failed(&mut self) -> (Errand, Finding) {
        let (proof, fails) = (self.proof(), (Errand::Wanted, Finding::Cost(f64::INFINITY)));
        let next = match self.errand {
            Errand::Wanted if self.trusted > 0 && self.dropouts == 0.0 => {
                self.trusted -= 1;
                return fails;
            }
            Errand::WantedAgain => {
                self.trusted = TRUSTED;
                return fails;
            }
            Errand::Search(n) | Errand::CornerAgain(n) => Errand::Search(n.wrapping_add(1)),
            same if self.in_a_row.saturating_add(1) < proof => {
                self.in_a_row += 1;
                return (same, Finding::NothingYet);
            }
            Errand::Wanted => Errand::Foothold,
            Errand::Foothold => Errand::Search(0),
            Errand::FootholdAgain(n) => Errand::CornerAgain(n),
        };
        self.in_a_row = 0;
        (next, Finding::NothingYet)
    }

    /// How many failures in a row are too many for chance.
    fn proof(&self) -> u8 {
        // A sensor that has hardly been read yet is not taken to be perfect.
        let rate = (self.dropouts + 0.05) / (self.readings + 0.5);
        clamp(libm::ceil(libm::log(FALSE_BLAME) / libm::log(rate)), 2.0, 30.0) as u8
    }

    /// Drops whatever was being checked.
    pub(super) fn interrupt(&mut self) {
        (self.errand, self.in_a_row) = (Errand::Wanted, 0);
    }

    pub(super) fn is_sound(&self) -> bool {
        (0.0..=self.readings).contains(&self.dropouts) && self.readings.is_finite()
    }
}
