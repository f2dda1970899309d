//! Scenarios whose equations are stiff, switch, or could be stepped over.

use crate::support::{Folder, repository};

#[test]
fn hard_equations_give_their_known_values() {
    let cases: [(&str, &[(&str, f64)]); 5] = [
        ("aliased", &[("cost", 1800.0)]),
        ("small-beside-large", &[("cost", 50f64.cos())]),
        ("state-pulse", &[("cost", 10.0)]),
        ("stiff", &[("a", 0.1073004285), ("b", 4.800166973e-7), ("c", 0.8926990914)]),
        ("switch-on", &[("cost", 1.8e8)]),
    ];
    for (case, values) in cases {
        let (folder, file) = (Folder::new(), format!("es-runner/tests/cli/equations/{case}.ron"));
        folder.es(&["run", &repository(&file), "--trace", "t.csv"]).exits(0, &[]);
        let (header, rows) = folder.table("t.csv");
        for (name, value) in values {
            let found = rows[0][header.iter().position(|column| column == name).unwrap()];
            assert!((found / value - 1.0).abs() < 1e-8, "{case}: {name} is {found}, not {value}");
        }
    }
}
