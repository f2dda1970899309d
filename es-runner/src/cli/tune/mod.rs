//! `es tune`: a `Command` scenario made from flags.

mod values;

use super::{Exit, Overrides, run};
use crate::{Catalog, Draft, Error, Files, Result};
use values::{Input, limit};

/// Tune a program's arguments, with no scenario file
///
/// The program runs once a measurement, with each {name} replaced by that input. The last
/// number that it prints is the cost. For an objective or a limit, it prints a JSON object of
/// its outputs, such as {"cost": 1.5, "loss": 0.2}.
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  es tune --input rate=0.1:0:1 --input size=5:1:20 --steps 60 -- ./measure {rate} {size}"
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
    /// The cost, as a formula of the program's outputs and the inputs
    #[arg(long, value_name = "FORMULA", allow_hyphen_values = true)]
    objective: Option<String>,
    /// fitted or self-scaling [default: fitted, up to 20 inputs]
    #[arg(long)]
    rule: Option<String>,
    /// A journal or a trace of earlier measurements to start from; may be repeated
    #[arg(long, value_name = "FILE")]
    prior: Vec<String>,
    /// Call the program this many times at each input before its cost counts, or `auto`
    #[arg(long, value_name = "CALLS|auto", allow_negative_numbers = true)]
    hold: Option<String>,
    /// Use the mean of this many readings at each input
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    average: Option<String>,
    /// The longest that one measurement may take [default: 3600]
    #[arg(long, value_name = "SECONDS", allow_negative_numbers = true)]
    timeout: Option<String>,
    #[command(flatten)]
    overrides: Overrides,
    /// The program and its arguments, passed with no shell
    #[arg(last = true, required = true, value_name = "PROGRAM")]
    command: Vec<String>,
    #[command(flatten)]
    guards: Guards,
    #[command(flatten)]
    options: run::Options,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Guards (a RANGE is the allowed one: 'g<1', 'g>0' or g=0:1)")]
struct Guards {
    /// A range that the answer must keep; may be repeated
    #[arg(long, alias = "constraints", value_name = "RANGE", value_parser = limit)]
    constraint: Vec<String>,
    /// A constraint that is approached from inside; this is no interlock
    #[arg(long, value_name = "RANGE", value_parser = limit)]
    safe: Vec<String>,
    /// One reading outside this range ends the run, and the plant is put back
    #[arg(long, alias = "trips", value_name = "RANGE", value_parser = limit)]
    trip: Vec<String>,
    /// Readings count only within this range; otherwise the run waits
    #[arg(long, value_name = "RANGE", value_parser = limit)]
    only_while: Vec<String>,
    /// Call the program once more at the end, to leave the plant there
    #[arg(long, value_name = "estimate|start")]
    leave_at: Option<String>,
    /// The most that an input may change from one call to the next: a number or a list
    #[arg(long, value_name = "M", allow_negative_numbers = true)]
    max_move: Option<String>,
    /// Inputs are their start plus whole multiples of this: a number or a list; 0 is continuous
    #[arg(long, value_name = "R", allow_negative_numbers = true)]
    resolution: Option<String>,
    /// With --set gain=…: no reading counts for more than this many running RMS
    #[arg(long, value_name = "L", allow_negative_numbers = true)]
    outlier_limit: Option<String>,
}

/// A scenario's field, the flag that sets it, and its value as RON if the flag was given.
type Field = (&'static str, &'static str, Option<String>);

impl Args {
    fn fields(&self) -> Vec<Field> {
        // Rust prints these strings and numbers just as RON reads them.
        let inputs = || self.inputs.iter();
        let names: Vec<_> = inputs().map(|input| &input.name).collect();
        let start: Vec<_> = inputs().map(|input| input.start).collect();
        let open = (f64::NEG_INFINITY, f64::INFINITY);
        let bounds: Vec<_> = inputs().map(|input| input.bounds.unwrap_or(open)).collect();
        let bounded = inputs().any(|input| input.bounds.is_some());
        let list = |limits: &[String]| {
            (!limits.is_empty()).then(|| format!("[({})]", limits.join("), (")))
        };
        let guards = &self.guards;
        let safe = guards.safe.iter().map(|limit| format!("{limit}, safe: true"));
        let constraints: Vec<_> = guards.constraint.iter().cloned().chain(safe).collect();
        let constraint = if guards.constraint.is_empty() { "--safe" } else { "--constraint" };
        vec![
            ("plant", "PROGRAM", Some(format!("Command(command: {:?})", self.command))),
            ("names", "--input", Some(format!("{names:?}"))),
            ("start", "--input", Some(format!("{start:?}"))),
            ("bounds", "--input", bounded.then(|| format!("{bounds:?}"))),
            ("steps", "--steps", Some(self.steps.to_string())),
            ("amplitude", "--amplitude", self.amplitude.clone()),
            ("goal", "--maximize", self.maximize.then(|| "Maximize".into())),
            ("objective", "--objective", self.objective.as_ref().map(|text| format!("{text:?}"))),
            ("rule", "--rule", self.rule.as_ref().map(|text| format!("{text:?}"))),
            ("prior", "--prior", (!self.prior.is_empty()).then(|| format!("{:?}", self.prior))),
            ("hold", "--hold", self.hold.clone()),
            ("average", "--average", self.average.clone()),
            ("plant.timeout", "--timeout", self.timeout.clone()),
            ("constraints", constraint, list(&constraints)),
            ("trips", "--trip", list(&guards.trip)),
            ("only_while", "--only-while", list(&guards.only_while)),
            ("leave_at", "--leave-at", guards.leave_at.clone()),
            ("max_move", "--max-move", guards.max_move.clone()),
            ("resolution", "--resolution", guards.resolution.clone()),
            ("outlier_limit", "--outlier-limit", guards.outlier_limit.clone()),
        ]
    }

    /// `error` in the terms that the user typed, with no place in a file that they never saw.
    fn reword(&self, error: Error, flag: Option<&str>) -> Error {
        let Error::Input(error) = error else { return error };
        let was_set = |field: &str| {
            self.overrides
                .set
                .iter()
                .any(|text| text.split('=').next().map(str::trim) == Some(field))
        };
        let in_flags = |mut text: String| {
            for (field, flag, _) in self.fields().into_iter().filter(|(field, ..)| !was_set(field))
            {
                let name = field.rsplit('.').next().unwrap_or(field);
                let said = match name {
                    "start" | "bounds" => format!("{name} in {flag}"),
                    _ => flag.into(),
                };
                text = text.replace(&format!("`{name}`"), &said);
                text = text.replace(&format!("`{name}: "), &format!("`{flag} "));
            }
            text
        };
        let message = in_flags(error.message);
        let lead = flag.filter(|flag| !message.contains(flag)).map(|flag| format!("{flag}: "));
        let reworded = Error::input(lead.unwrap_or_default() + &message);
        error.hint.map(in_flags).into_iter().fold(reworded, Error::hint)
    }
}

pub(super) fn main(args: &Args, catalog: &Catalog) -> Result<Exit> {
    let mut draft = Draft::parse("es tune", "(title: \"es tune\")")?;
    for (field, flag, value) in args.fields() {
        match value {
            Some(value) if value.trim().is_empty() => {
                return Err(Error::input(format!("{flag} needs a value")));
            }
            Some(value) => {
                let set = draft.set(&format!("{field}={value}"));
                draft = set.map_err(|error| args.reword(error, Some(flag)))?;
            }
            None => {}
        }
    }
    let scenario = args.overrides.apply(draft)?.check(catalog);
    let exit = scenario.and_then(|scenario| {
        run::execute(&scenario, &args.options, Files::reading(scenario.files()))
    });
    exit.map_err(|error| args.reword(error, None))
}
