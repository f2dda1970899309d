//! The fitted rule, through the controller.

mod cases;
mod learning;
mod properties;

fn holds(cases: &[cases::Case]) {
    for (name, error) in cases {
        for seed in 200..203 {
            let error = error(seed);
            assert!(error < 1.0, "{name}, seed {seed}: {error} times the tolerance");
        }
    }
}

#[test]
fn it_keeps_out_of_where_the_plant_fails() {
    holds(cases::FAILING);
}

#[test]
fn it_is_not_misled_by_cliffs_or_wild_readings() {
    holds(cases::ROUGH);
}

#[test]
fn it_waits_in_the_dark_and_follows_a_change() {
    holds(cases::CHANGING);
}

#[test]
fn it_copes_with_awkward_scales_and_limits() {
    holds(cases::SCALES);
}
