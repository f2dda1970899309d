//! `es smooth`.

use super::console::{self, Console};
use super::text::{number, rounded, row, table};
use super::{Exit, ScenarioArgs};
use crate::{Catalog, Error, Result, Scenario};
use es_core::analysis::{Averaged, AveragingError};
use es_core::{Controller, Goal, PerInput, Plant, PlantError};

/// Compute the averaged system of a static plant: J_a, the averaged field, or its zero
#[derive(clap::Args)]
#[command(after_help = "Example:\n  es smooth scenarios/penalty.ron --equilibrium")]
#[command(group = clap::ArgGroup::new("place").required(true))]
pub(super) struct Args {
    #[command(flatten)]
    scenario: ScenarioArgs,
    /// The point, one number an input
    #[arg(long, group = "place", value_name = "X1,X2,…", allow_hyphen_values = true)]
    at: Option<String>,
    /// Use the zero of the field that the averaged flow reaches from `start`
    #[arg(long, group = "place")]
    equilibrium: bool,
    /// The error to aim at, as a share of the objective's spread over the dither [default: 1e-9]
    #[arg(long, value_name = "SHARE", allow_negative_numbers = true)]
    tolerance: Option<f64>,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
}

/// Costs are in the user's sign, with the constraints' penalties.
#[derive(serde::Serialize)]
struct Smoothed<'a> {
    names: &'a [String],
    amplitude: Vec<f64>,
    at: Vec<f64>,
    objective: f64,
    smoothed: Option<f64>,
    field: Vec<f64>,
    /// Of `smoothed` and `field`.
    error: f64,
    /// Of `at`, if that is a zero.
    #[serde(skip_serializing_if = "Option::is_none")]
    at_error: Option<f64>,
    warnings: Vec<String>,
}

/// A static plant at time 0, with its penalties.
struct Objective {
    plant: Box<dyn Plant>,
    scorer: Controller,
    dt: f64,
    failure: Option<String>,
}

impl Objective {
    fn open(scenario: &Scenario) -> Result<Self> {
        let Some(plant) = scenario.static_plant()? else {
            let error = scenario.error_at("plant", "`es smooth` needs a static `plant`");
            return Err(
                error.hint("use a Formula, a static Builtin, or a Library with `es_objective`")
            );
        };
        if scenario.settings().constraints.iter().any(|limit| limit.given_weight().is_none()) {
            let message = "`es smooth` needs a `weight` on each of the `constraints`";
            return Err(scenario.error_at("constraints", message));
        }
        let scorer = scenario.scorer(plant.outputs())?;
        Ok(Self { plant, scorer, dt: scenario.dt(), failure: None })
    }

    fn at(&mut self, input: &[f64]) -> f64 {
        match self.plant.step(0.0, self.dt, input) {
            Ok(outputs) => return self.scorer.evaluate(input, outputs).penalized,
            Err(PlantError::Failed(reason)) => self.failure = Some(reason),
            Err(_) => {}
        }
        f64::NAN
    }
}

pub(super) fn main(args: &Args, catalog: &Catalog) -> Result<Exit> {
    let mut console = Console::claim();
    let scenario = args.scenario.load(catalog)?;
    let at = args.at.as_deref().map(|text| read_point(text, scenario.inputs())).transpose()?;
    let mut objective = Objective::open(&scenario)?;
    let result = compute(&scenario, &mut objective, at, args.tolerance);
    let result = objective.failure.map_or(result, |reason| Err(Error::Plant(reason)))?;
    result.warnings.iter().for_each(|warning| console::warn(warning));
    if args.json { console.json(&result) } else { console.print(&describe(&scenario, &result)) }?;
    Ok(Exit::Done)
}

fn read_point(text: &str, n: usize) -> Result<Vec<f64>> {
    let read = |part: &str| {
        let number = part.trim().replace('−', "-").parse::<f64>().ok().filter(|x| x.is_finite());
        number.ok_or_else(|| {
            Error::input(format!("--at: `{:.60}` is not a finite number", part.trim()))
        })
    };
    let parts = text.trim().trim_start_matches(['[', '(']).trim_end_matches([']', ')']).split(',');
    let point = parts.map(read).collect::<Result<Vec<_>>>()?;
    if point.len() == n {
        return Ok(point);
    }
    let message =
        format!("--at needs one number an input: it has {}, and `start` has {n}", point.len());
    Err(Error::input(message).hint("separate them with commas, and write decimals with a point"))
}

fn compute<'a>(
    scenario: &'a Scenario,
    objective: &mut Objective,
    at: Option<Vec<f64>>,
    tolerance: Option<f64>,
) -> Result<Smoothed<'a>> {
    let settings = objective.scorer.settings().clone();
    let (n, sign) = (scenario.inputs(), settings.goal.sign());
    let each = |setting: &Option<PerInput>| setting.as_ref().map(|setting| setting.to_vec(n));
    let amplitude = each(&settings.amplitude).unwrap_or_default();
    // The self-scaling rule steps in amplitudes, which is a gain in proportion to their squares.
    let squares = || amplitude.iter().map(|a| (a * a).clamp(f64::MIN_POSITIVE, f64::MAX)).collect();
    let mut averaged = Averaged::new(&**scenario.design(), &amplitude, |x| sign * objective.at(x))
        .with_gain(&each(&settings.gain).unwrap_or_else(squares));
    if let Some(bounds) = &settings.bounds {
        averaged = averaged.with_bounds(bounds);
    }
    if let Some(tolerance) = tolerance {
        averaged = averaged.with_tolerance(tolerance);
    }
    let explain = |error| explain(error, settings.goal);
    let (at, at_error) = match at {
        Some(at) => (at, None),
        None => averaged
            .equilibrium(&settings.start)
            .map(|zero| (zero.value, Some(zero.error)))
            .map_err(explain)?,
    };
    let field = averaged.field(&at).map_err(explain)?;
    let smoothed = averaged.smoothed(&at).map_err(explain)?;
    drop(averaged);

    let mut warnings = Vec::new();
    if let Some(error) = at_error {
        let held = |&i: &usize| {
            let (x, a) = (at[i], amplitude[i]);
            let near = |(low, high): (f64, f64)| x <= low + a || x >= high - a;
            a > 0.0 && settings.bounds.as_ref().is_some_and(|bounds| near(bounds[i]))
        };
        warnings.extend((0..n).filter(held).map(|i| {
            let name = &scenario.names()[i];
            format!(
                "`bounds` holds {name} an amplitude from its limit, so its field need not be zero"
            )
        }));
        if amplitude.iter().all(|a| error > a / 10.0) {
            warnings.push(
                "this zero is poorly determined: it may be one of many along a level valley".into(),
            );
        }
    }
    // Adding zero turns −0 into 0.
    let signed = |value: f64| sign * value + 0.0;
    Ok(Smoothed {
        names: scenario.names(),
        objective: objective.at(&at),
        smoothed: smoothed.as_ref().map(|smoothed| signed(smoothed.value)),
        field: field.value.into_iter().map(signed).collect(),
        error: smoothed.map_or(0.0, |smoothed| smoothed.error).max(field.error),
        amplitude,
        at,
        at_error,
        warnings,
    })
}

fn explain(mut error: AveragingError, goal: Goal) -> Error {
    let hint = match &mut error {
        AveragingError::NotFinite { value, .. } => {
            *value *= goal.sign();
            "keep the dither within the objective's domain, by a smaller `amplitude` or by `bounds`"
        }
        AveragingError::Runaway { .. } | AveragingError::Unsettled { .. } => {
            "check `goal`, or add `bounds` if the objective improves without end"
        }
        AveragingError::Flat { .. } => "try another `start`, or a larger `amplitude`",
        AveragingError::Unresolved { .. } => "run `es verify` on the design, or use `kepler`",
        _ => return Error::input(error.to_string()),
    };
    Error::input(error.to_string()).hint(hint)
}

fn describe(scenario: &Scenario, result: &Smoothed) -> String {
    const SHOWN: usize = 12;
    let shown = |value: f64, noise: f64| number(if value.abs() <= noise { 0.0 } else { value });
    let place = if result.at_error.is_some() { "at rest" } else { "at the point given" };
    let mut text = format!(
        "{}: the averaged system of {}, {place}\n",
        scenario.title(),
        scenario.design().name()
    );
    let mut rows = vec![row!["input", "at", "field"]];
    for (i, name) in result.names.iter().enumerate().take(SHOWN) {
        // What is left of an exact zero would only distract.
        let (at, field, a) = (result.at[i], result.field[i], result.amplitude[i]);
        let at = shown(at, result.at_error.map_or(0.0, |error| error.min(1e-7 * a)));
        let noise = if result.at_error.is_some() {
            result.error
        } else {
            1e-12 * result.objective.abs() / a
        };
        rows.push(row![name, at, shown(field, noise.min(result.error))]);
    }
    text += &table(&rows);
    if scenario.inputs() > SHOWN {
        text += &format!(
            "{} more inputs are not shown; --json has them all.\n",
            scenario.inputs() - SHOWN
        );
    }
    let penalties =
        if scenario.settings().constraints.is_empty() { "" } else { ", with penalties" };
    let smoothed =
        result.smoothed.map_or("none, since the design has no common kernel".into(), number);
    text += &format!("Objective J{penalties}: {}\n", number(result.objective));
    text += &format!("Smoothed J_a: {smoothed}\nEstimated error: {}", rounded(result.error, 2));
    if let Some(error) = result.at_error {
        text += &format!("; of the point, {}", rounded(error, 2));
    }
    text
}
