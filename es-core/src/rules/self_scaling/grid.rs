//! Inputs that have a `resolution`.
//!
//! Their dither is never less than one cell, or it would be rounded away. But a dither that cannot
//! shrink would drown the other inputs' signal. So an input that has stopped travelling is
//! *parked*: it is the same in both samples of a pair. Between pairs, a *trial* compares the
//! centre with a neighbour on the grid, and moves there if that is better.

use super::axis::Axis;
use alloc::vec::Vec;
use serde::{Deserialize, Serialize};

/// An input is parked after so many pairs within one cell, for each input and besides.
const PATIENCE: (u32, u32) = (10, 30);
/// It is not parked while its dither spans more cells than this.
const WIDEST_PARKED: f64 = 4.0;
/// The pairs between trials.
const TRIAL_EVERY: u8 = 3;
/// A neighbour is better after two wins by the same margin, or after this many in a row.
const WINS: u8 = 6;
/// After this many moves the same way, the optimum is far, and the inputs are let go.
const LONG_WALK: u8 = 3;

#[derive(Clone, Serialize, Deserialize)]
struct Cell {
    axis: usize,
    /// Where the centre was when it last travelled, and the pairs since.
    mark: f64,
    still: u32,
}

/// How a trial stands.
pub(super) enum Trial {
    Undecided,
    Lost,
    Won { walked_far: bool },
}

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Grid {
    cells: Vec<Cell>,
    /// The axes that are parked.
    parked: Vec<usize>,
    pairs_since_trial: u8,
    /// The count of trials lost, which chooses the neighbour.
    turn: u32,
    wins: u8,
    margin: f64,
    moves: u8,
}

impl Grid {
    pub(super) fn new(axes: &[Axis]) -> Self {
        let on_grid = (0..axes.len()).filter(|&axis| axes[axis].cell > 0.0);
        let cells: Vec<_> = on_grid.map(|axis| Cell { axis, mark: 0.0, still: 0 }).collect();
        let parked = cells.iter().map(|_| usize::MAX).collect();
        Self { cells, parked, pairs_since_trial: 0, turn: 0, wins: 0, margin: 0.0, moves: 0 }
    }

    #[inline(always)]
    pub(super) fn is_used(&self) -> bool {
        !self.cells.is_empty()
    }

    /// The axes that are parked.
    #[inline(always)]
    pub(super) fn parked(&self) -> &[usize] {
        &self.parked[..self.parked.partition_point(|&axis| axis != usize::MAX)]
    }

    /// Counts a pair, and returns an axis that has now been parked, if there is one.
    pub(super) fn park(
        &mut self,
        axes: &[Axis],
        centre: &[f64],
        sizes: &[f64],
        may_park: bool,
    ) -> Option<usize> {
        let patience = PATIENCE.0 * axes.len() as u32 + PATIENCE.1;
        let mut ready = None;
        for cell in self.cells.iter_mut().filter(|cell| cell.still != u32::MAX) {
            let (axis, x) = (&axes[cell.axis], centre[cell.axis]);
            let wide = axis.unit * sizes[cell.axis] > WIDEST_PARKED * axis.cell;
            if wide || (x - cell.mark).abs() > axis.cell {
                (cell.mark, cell.still) = (x, 0);
            }
            cell.still = (cell.still + 1).min(patience + 1);
            if may_park && cell.still > patience && ready.is_none() {
                (cell.still, ready) = (u32::MAX, Some(cell.axis));
            }
        }
        let count = self.parked().len();
        ready.inspect(|&axis| self.parked[count] = axis)
    }

    pub(super) fn release(&mut self) {
        self.cells.iter_mut().for_each(|cell| cell.still = 0);
        self.parked.fill(usize::MAX);
        (self.wins, self.moves) = (0, 0);
    }

    /// Counts a pair, and says whether a trial comes next.
    pub(super) fn is_trial_due(&mut self) -> bool {
        self.pairs_since_trial = (self.pairs_since_trial % TRIAL_EVERY) + 1;
        self.pairs_since_trial == TRIAL_EVERY && !self.parked().is_empty()
    }

    /// The way to the trial's neighbour, as axes and numbers of cells. Trials move one input and
    /// two in turn, since a slanting valley may have no better neighbour along an axis.
    pub(super) fn neighbour(&self) -> [(usize, f64); 2] {
        let (parked, turn) = (self.parked(), self.turn as usize);
        let count = parked.len();
        let (both, turn) = if count > 1 { (turn % 2 == 1, turn / 2) } else { (false, turn) };
        let sign = |bit: usize| [1.0, -1.0][bit % 2];
        let (first, lap) = (turn / 2 % count, turn / (2 * count));
        let second = (first + 1 + lap / 2 % (count - 1).max(1)) % count;
        [(parked[first], sign(turn)), (parked[second], if both { sign(lap) } else { 0.0 })]
    }

    /// Takes the costs of the neighbour and of the centre.
    pub(super) fn judge(&mut self, neighbour: f64, centre: f64) -> Trial {
        let margin = centre - neighbour;
        if !(margin > 0.0 && margin.is_finite()) {
            (self.turn, self.wins, self.moves) = (self.turn.wrapping_add(1), 0, 0);
            return Trial::Lost;
        }
        let repeated = self.wins > 0 && (margin - self.margin).abs() < 0.05 * margin;
        (self.wins, self.margin) = (self.wins.saturating_add(1), margin);
        if !repeated && self.wins < WINS {
            return Trial::Undecided;
        }
        (self.wins, self.moves) = (0, self.moves.saturating_add(1));
        Trial::Won { walked_far: self.moves >= LONG_WALK }
    }

    pub(super) fn fits(&self, axes: &[Axis]) -> bool {
        let fresh = Self::new(axes);
        let stopped = || self.cells.iter().filter(|cell| cell.still == u32::MAX);
        self.cells.iter().map(|cell| cell.axis).eq(fresh.cells.iter().map(|cell| cell.axis))
            && self.parked.len() == self.cells.len()
            && self.parked[self.parked().len()..].iter().all(|&axis| axis == usize::MAX)
            && stopped().count() == self.parked().len()
            && stopped().all(|cell| self.parked().contains(&cell.axis))
    }
}
