//! `es tune`: a `Command` scenario made from flags.

use super::{Overrides, run};
use crate::designs::Designs;
use crate::document::Node;
use crate::error::{Exit, Result};
use crate::output::Files;
use crate::scenario::Scenario;
use std::path::Path;

/// Tune a program's arguments, with no scenario file
///
/// The program runs once a measurement, with each {name} replaced by that input. The last
/// number that it prints is the cost.
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  es tune --input rate=0.1:0:1 --input size=5:1:20 --steps 200 -- ./measure {rate} {size}"
)]
pub(super) struct Args {
    /// An input, its first value and perhaps its bounds
    #[arg(long = "input", value_name = "NAME=START[:LOW:HIGH]", required = true, value_parser = Input::parse)]
    inputs: Vec<Input>,
    /// The number of measurements
    #[arg(long, value_name = "N", value_parser = super::text::positive_count)]
    steps: u64,
    /// The first dither: a number, or a list such as [0.1, 2] [default: a tenth of the bounds]
    #[arg(long, value_name = "A", allow_negative_numbers = true)]
    amplitude: Option<String>,
    /// Seek the greatest number rather than the least
    #[arg(long)]
    maximize: bool,
    /// The longest that one measurement may take [default: 3600]
    #[arg(long, value_name = "SECONDS")]
    timeout: Option<String>,
    #[command(flatten)]
    overrides: Overrides,
    #[command(flatten)]
    options: run::Options,
    /// The program and its arguments, passed with no shell
    #[arg(last = true, required = true, value_name = "PROGRAM")]
    command: Vec<String>,
}

#[derive(Clone)]
struct Input {
    name: String,
    start: f64,
    bounds: Option<(f64, f64)>,
}

impl Input {
    fn parse(text: &str) -> std::result::Result<Self, String> {
        const FORM: &str = "write name=start or name=start:low:high";
        let (name, numbers) = text.split_once('=').ok_or(FORM)?;
        let number = |text: &str| {
            let advice =
                if text.contains(',') { "write a decimal point, not a comma" } else { FORM };
            text.trim()
                .replace('−', "-")
                .parse()
                .map_err(|_| format!("`{text}` is not a number: {advice}"))
        };
        let numbers: Vec<f64> =
            numbers.split(':').map(number).collect::<std::result::Result<_, _>>()?;
        let (start, bounds) = match numbers[..] {
            [start] => (start, None),
            [start, low, high] => (start, Some((low, high))),
            _ => return Err(FORM.into()),
        };
        Ok(Self { name: name.trim().into(), start, bounds })
    }
}

pub(super) fn main(args: &Args, designs: &Designs) -> Result<Exit> {
    // Rust prints these strings and numbers just as RON reads them.
    let names: Vec<_> = args.inputs.iter().map(|input| &input.name).collect();
    let start: Vec<_> = args.inputs.iter().map(|input| input.start).collect();
    let mut text = format!(
        "(\nplant: Command(command: {:?}),\nnames: {names:?},\nstart: {start:?},\nsteps: {},\n",
        args.command, args.steps
    );
    if args.inputs.iter().any(|input| input.bounds.is_some()) {
        let open = (f64::NEG_INFINITY, f64::INFINITY);
        let bounds: Vec<_> = args.inputs.iter().map(|input| input.bounds.unwrap_or(open)).collect();
        text += &format!("bounds: {bounds:?},\n");
    }
    text += if args.maximize { "goal: Maximize,\n)" } else { ")" };
    let flags = [("amplitude", &args.amplitude), ("plant.timeout", &args.timeout)];
    let flags =
        flags.into_iter().filter_map(|(field, value)| Some(format!("{field}={}", value.as_ref()?)));
    let overrides: Vec<_> = flags.chain(args.overrides.set.iter().cloned()).collect();
    let scenario = Scenario::with_overrides(
        Node::parse("es tune", &text, Path::new("."))?,
        &overrides,
        designs,
    )?;
    let files = Files::reading(scenario.files());
    run::execute(scenario, &args.options, files)
}
