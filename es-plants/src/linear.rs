//! A linear system, stepped exactly.

use crate::error::{check_finite, check_hold, check_inputs, counted};
use es_core::{Plant, PlantError};
use es_formula::{BuildError, Readout, Scope};
use nalgebra::{DMatrix, DVector, DVectorView};

/// z′ = Az + Bx from z = 0, read at the end of each step. Formulas call the states z1, z2, ….
///
/// ```
/// use es_core::Plant;
/// use es_plants::Linear;
///
/// let mut lag = Linear::new(&["x".into()], &[vec![-1.0]], &[vec![1.0]], "z1", &[])?;
/// let z = lag.step(0.0, 2.0, &[1.0])?[0];
/// assert!((z - (1.0 - f64::exp(-2.0))).abs() < 1e-15);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Linear {
    a: DMatrix<f64>,
    b: DMatrix<f64>,
    /// For the last `dt`.
    hold: Option<Hold>,
    state: DVector<f64>,
    next: DVector<f64>,
    readout: Readout,
}

impl Linear {
    /// The most states.
    pub const MAX_STATES: usize = 1000;

    /// The plant with inputs `names`, and the matrices given by rows. `outputs` are as for a
    /// [`Formula`](crate::Formula).
    pub fn new(
        names: &[String],
        a: &[Vec<f64>],
        b: &[Vec<f64>],
        cost: &str,
        outputs: &[(String, String)],
    ) -> Result<Self, BuildError> {
        let (states, most) = (a.len(), Self::MAX_STATES);
        if !(1..=most).contains(&states) {
            let message = format!("`a` must have from 1 to {most} rows, not {states}");
            return Err(BuildError::new(message).at(&["a"]));
        }
        let a = matrix("a", a, states, (states, "state"))?;
        let b = matrix("b", b, states, (names.len(), "input"))?;
        let mut scope = Scope::new(names)?;
        for i in 1..=states {
            let named = scope.add_state(&format!("z{i}"));
            named.map_err(|error| error.hint("z1, z2, … are the states; rename the input"))?;
        }
        let readout = scope.readout(cost, outputs)?;
        let state = DVector::zeros(states);
        Ok(Self { a, b, hold: None, next: state.clone(), state, readout })
    }
}

fn matrix(
    name: &str,
    rows: &[Vec<f64>],
    states: usize,
    (columns, column): (usize, &str),
) -> Result<DMatrix<f64>, BuildError> {
    if rows.len() != states {
        let (has, needs) = (counted(rows.len(), "row"), counted(states, "state"));
        let message =
            format!("`{name}` has {has}, but needs one for each state: `a` gives {needs}");
        return Err(BuildError::new(message).at(&[name]));
    }
    for (i, row) in rows.iter().enumerate() {
        let problem = if row.len() != columns {
            format!(
                "has {}, but needs {columns}: one for each {column}",
                counted(row.len(), "number")
            )
        } else if let Some(value) = row.iter().find(|value| !value.is_finite()) {
            format!("must be finite, but has {value}")
        } else {
            continue;
        };
        let message = format!("row {} of `{name}` {problem}", i + 1);
        return Err(BuildError::new(message).at(&[name, &i.to_string()]));
    }
    Ok(DMatrix::from_fn(states, columns, |i, j| rows[i][j]))
}

/// Holding x for `dt` adds `change`·z + `drive`·x to z.
#[derive(Clone, Debug)]
struct Hold {
    dt: f64,
    /// e^(A·dt) − I, which unlike e^(A·dt) keeps the digits of slow modes beside fast ones.
    change: DMatrix<f64>,
    /// ∫ e^(A·s) ds · B.
    drive: DMatrix<f64>,
}

impl Hold {
    fn new(a: &DMatrix<f64>, b: &DMatrix<f64>, dt: f64) -> Result<Self, PlantError> {
        check_hold(dt)?;
        let n = a.nrows();
        let norm = a.abs().row_sum().max() * dt;
        if norm > 1e30 {
            return Err(PlantError::Failed(format!("`a` times `dt` is too large: {norm:.1e}")));
        }
        let doublings = norm.log2().ceil().max(0.0) as i32;
        let short = dt / 2f64.powi(doublings);
        // The exponential of [[A·h, I], [0, 0]] has the mean of e^(A·s) over h at its top right.
        let mut augmented = DMatrix::zeros(2 * n, 2 * n);
        augmented.view_mut((0, 0), (n, n)).copy_from(&(a * short));
        augmented.view_mut((0, n), (n, n)).fill_with_identity();
        let mut integral = augmented.exp().view((0, n), (n, n)) * short;
        let mut change = a * &integral;
        for _ in 0..doublings {
            integral = &integral * 2.0 + &change * &integral;
            change = &change * 2.0 + &change * &change;
        }
        Ok(Self { dt, change, drive: integral * b })
    }
}

impl Plant for Linear {
    fn outputs(&self) -> &[String] {
        self.readout.names()
    }

    fn step(&mut self, t: f64, dt: f64, input: &[f64]) -> Result<&[f64], PlantError> {
        check_inputs(input.len(), self.b.ncols())?;
        check_finite(input)?;
        let hold = match &mut self.hold {
            Some(hold) if hold.dt == dt => hold,
            stale => stale.insert(Hold::new(&self.a, &self.b, dt)?),
        };
        self.next.gemv(1.0, &hold.change, &self.state, 0.0);
        self.next += &self.state;
        self.next.gemv(1.0, &hold.drive, &DVectorView::from(input), 1.0);
        if let Some(i) = self.next.iter().position(|z| !z.is_finite()) {
            return Err(PlantError::Failed(format!(
                "the state z{} blows up by t = {:.6} s; `a` is probably unstable",
                i + 1,
                t + dt
            )));
        }
        std::mem::swap(&mut self.state, &mut self.next);
        Ok(self.readout.read(t + dt, input, self.state.as_slice()))
    }
}
