//! `es verify`.

use super::Exit;
use super::console::{self, Console};
use crate::{Catalog, Files, Result};
use es_core::Settings;
use es_core::analysis::{Check, Verdict, verify};
use std::path::{Path, PathBuf};

/// Test a design's waveform, kernel and matching condition
#[derive(clap::Args)]
#[command(after_help = "Example:\n  es verify kepler --inputs 50")]
pub(super) struct Args {
    /// A design's name, or the path of a design library
    design: String,
    /// The number of inputs
    #[arg(long, value_name = "N", default_value = "2", value_parser = inputs, allow_negative_numbers = true)]
    inputs: usize,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    /// Draw the waveform, density, kernel and demodulator on an HTML page
    #[arg(long, value_name = "R.html")]
    report: Option<PathBuf>,
}

#[derive(serde::Serialize)]
struct Verified<'a> {
    design: &'a str,
    inputs: usize,
    verdict: Verdict,
    matched: bool,
    kernel_mass: Option<f64>,
    matching_error: Option<f64>,
    mean_square: f64,
    peak: Option<f64>,
    checks: &'a [Check],
}

fn inputs(text: &str) -> std::result::Result<usize, String> {
    let count = super::text::positive_count(text).ok().and_then(|n| usize::try_from(n).ok());
    let most = Settings::MAX_INPUTS;
    count.filter(|n| *n <= most).ok_or(format!("it must be a whole number from 1 to {most}"))
}

pub(super) fn main(args: &Args, catalog: &Catalog) -> Result<Exit> {
    let mut console = Console::claim();
    let design = catalog.find(&args.design, Path::new(""))?;
    let mut files = Files::reading([es_connect::library_file(PathBuf::from(&args.design))]);
    let report = files.create("--report", args.report.as_deref())?;
    let found = verify(&*design, args.inputs);
    let page = || crate::pages::design(&*design, args.inputs, &found);
    let reported = report.map_or(Ok(()), |file| file.save(&page()));
    if args.json {
        console.json(&Verified {
            design: &found.design,
            inputs: found.inputs,
            verdict: found.verdict,
            matched: found.matched(),
            kernel_mass: found.kernel_mass,
            matching_error: found.matching_error,
            mean_square: found.mean_square,
            peak: found.peak,
            checks: &found.checks,
        })?;
    } else {
        console.print(&found.to_string())?;
    }
    reported?;
    Ok(match found.verdict {
        Verdict::Matched | Verdict::NoKernel => Exit::Done,
        Verdict::Failed => Exit::Unverified,
        // Neither a pass nor a failure: the question was beyond the method.
        _ => {
            console::note(
                "error: this design is not known to be a product, so it was sampled, which could \
                 not decide; try a smaller --inputs",
            );
            Exit::BadInput
        }
    })
}
