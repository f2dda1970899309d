//! Small dense linear systems.

/// Solves `matrix`·x = `right`, and says whether every pivot was positive.
///
/// It does not reorder the rows, so that for a symmetric matrix positive pivots mean positive
/// definite. A zero pivot gives entries that are not finite.
pub(super) fn solve(mut matrix: Vec<Vec<f64>>, mut right: Vec<f64>) -> (Vec<f64>, bool) {
    let n = right.len();
    for k in 0..n {
        for i in k + 1..n {
            let factor = matrix[i][k] / matrix[k][k];
            for j in k..n {
                matrix[i][j] -= factor * matrix[k][j];
            }
            right[i] -= factor * right[k];
        }
    }
    for k in (0..n).rev() {
        let known: f64 = (k + 1..n).map(|j| matrix[k][j] * right[j]).sum();
        right[k] = (right[k] - known) / matrix[k][k];
    }
    (right, (0..n).all(|k| matrix[k][k] > 0.0))
}
