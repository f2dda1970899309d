use es_core::analysis::noise_factor;
use std::f64::consts::PI;

#[test]
fn noise_factors_match_the_reference_table() {
    // Each with a unit of its last digit, since some of these are rounded down.
    let table = [
        ("sinusoidal", [(3.0, 1e-6), (76.9, 0.1), (4.4e3, 1e2), (8.5e8, 1e7), (5e17, 1e17)]),
        ("triangle-quadratic", [(3.6, 1e-6), (15.5, 0.1), (95.8, 0.1), (2.3e4, 1e3), (2e8, 1e8)]),
        ("triangle-cosine", [(3.76, 0.01), (20.2, 0.1), (164.0, 1.0), (8.9e4, 1e3), (3e9, 1e9)]),
        // From SciPy's `quad` over u.
        ("kepler", [6.107332, 7.927467, 8.442587, 8.935677, 9.197942].map(|value| (value, 1e-6))),
    ];
    for (name, row) in table {
        for (n, (expected, slack)) in [2, 10, 20, 50, 100].into_iter().zip(row) {
            let found = noise_factor(&*es_designs::find(name).unwrap(), n);
            assert!((found - expected).abs() <= slack, "{name}, n = {n}: {found}");
        }
    }
}

#[test]
fn keplers_factor_matches_its_closed_form_at_any_size() {
    for n in [1, 2, 7, 1000, 10_000, 100_000] {
        let rest = 1.0 / n as f64;
        let root = (rest * (2.0 - rest)).sqrt();
        // The means of sin²E/(1 + e cos E) and (1 + cos E)²/(1 + e cos E) over E.
        let own = PI * PI / (1.0 + root);
        let other = 2.0 * (root + rest) / (root * (1.0 + root)) - 1.0 / (1.0 + root);
        let (found, exact) = (noise_factor(&es_designs::Kepler, n), own * other.powi(n as i32 - 1));
        assert!((found / exact - 1.0).abs() < 1e-6, "n = {n}: {found} against {exact}");
    }
}
