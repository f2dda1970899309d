//! An FMU with a lag, at a step far below it, with no gain and no hold given.

use crate::harness::run;
use crate::support::assert_close;
use crate::unit::{LAGGED, Unit};

#[test]
fn an_fmu_with_a_lag_reaches_its_optimum() {
    let scenario = format!(
        r#"(plant: Fmu(path: "unit.fmu", {LAGGED}), start: [0, 0], amplitude: 0.5, dt: 0.05, steps: 8000)"#
    );
    for version in [2, 3] {
        let folder = Unit::new(version).in_folder();
        assert_close(&run(&folder, &scenario, &[]).estimate(), &[1.0, -0.5], 0.05);
    }
}
