//! The shipped scenarios of the fitted rule, and what its report says.

use crate::support::{Folder, assert_close, numbers, repository};
use serde_json::Value;

/// The summary and the report of a shipped scenario, whose verdict must be good.
fn run(name: &str) -> (Value, String) {
    let (folder, path) = (Folder::new(), repository(&format!("scenarios/{name}.ron")));
    let args = ["run", &path, "--json", "--strict", "--report", "report.html"];
    let summary = folder.es(&args).exits(0, &[]).json();
    assert_eq!(summary["rule"], "Fitted");
    (summary, folder.read("report.html"))
}

#[test]
fn the_arm_reaches_its_point() {
    let (summary, _) = run("objective");
    assert_close(&numbers(&summary["estimate"]), &[0.0, std::f64::consts::FRAC_PI_2], 1e-6);
}

#[test]
fn the_heaters_end_on_their_safe_limit() {
    let (summary, _) = run("safe");
    let x = numbers(&summary["estimate"]);
    assert!(x[0] + x[1] > 1.987 && x[0] * x[0] + x[1] * x[1] <= 2.0, "{x:?}");
}

#[test]
fn the_beam_reaches_its_target_and_the_report_has_a_row_for_each_magnet() {
    let (summary, report) = run("beamline");
    assert!(summary["mean_cost"].as_f64().unwrap() < 1.0, "{summary}");
    let (_, learnt) = report.split_once("What was learnt").unwrap();
    let (table, figure) = learnt.split_once("</table>").unwrap();
    assert!(["Q1", "Q2", "Q3", "vertical", "horizontal"].iter().all(|name| table.contains(name)));
    assert!(figure.contains("two standard deviations"));
}
