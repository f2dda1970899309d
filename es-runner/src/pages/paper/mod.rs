//! The figures and numbers of Alan Williams, *Multivariable Extremum Seeking for Locally Lipschitz
//! Objectives*, computed by this program's own controller, plants and smoothing.

mod dither;
mod example;
mod kinked;
mod penalty;
mod rastrigin;

use es_report::{Figure, Page};

/// Why a figure could not be computed. No input of the user's leads to one.
#[derive(Debug, thiserror::Error)]
pub(crate) enum PaperError {
    #[error(transparent)]
    Plant(#[from] es_plants::BuildError),
    #[error(transparent)]
    Settings(#[from] es_core::SettingsError),
    #[error(transparent)]
    Averaging(#[from] es_core::analysis::AveragingError),
}

type Result<T> = std::result::Result<T, PaperError>;

/// A part of the paper.
struct Section {
    heading: &'static str,
    /// Each with its file's name.
    figures: Vec<(&'static str, Figure)>,
    claims: Vec<Claim>,
    notes: Vec<String>,
}

/// Numbers that the paper states, and ours.
struct Claim {
    what: &'static str,
    /// As the paper writes it.
    printed: &'static str,
    stated: Vec<f64>,
    ours: Vec<f64>,
}

impl Claim {
    fn new(what: &'static str, printed: &'static str, stated: &[f64], ours: &[f64]) -> Self {
        Self { what, printed, stated: stated.to_vec(), ours: ours.to_vec() }
    }

    fn row(&self) -> Vec<String> {
        let differences = self.stated.iter().zip(&self.ours).map(|(a, b)| (a - b).abs());
        let difference = differences.max_by(f64::total_cmp).unwrap_or(f64::NAN);
        let difference =
            if difference < 1e-9 { "< 10⁻⁹".into() } else { es_report::number(difference, 1) };
        vec![self.what.into(), self.printed.into(), decimals(&self.ours, 6), difference]
    }
}

/// One number, or several in brackets, with `places` decimals.
fn decimals(values: &[f64], places: usize) -> String {
    let text = |value: &f64| {
        let digits = format!("{:.places$}", value.abs());
        let negative = *value < 0.0 && digits.parse() != Ok(0.0);
        if negative { format!("−{digits}") } else { digits }
    };
    let texts: Vec<String> = values.iter().map(text).collect();
    if texts.len() == 1 { texts.concat() } else { format!("({})", texts.join(", ")) }
}

/// The name and the content of each file: seven figures, then `index.html`.
pub(crate) fn files() -> Result<Vec<(&'static str, String)>> {
    let sections =
        [kinked::section()?, dither::section()?, penalty::section()?, rastrigin::section()?];
    let mut page = Page::new("The paper, reproduced");
    page.paragraph(&format!(
        "The figures and numbers of Alan Williams, “Multivariable Extremum Seeking for Locally \
         Lipschitz Objectives”, computed by es {} when this page was made. Only the tables’ column \
         “paper” is taken from it. Each figure is also an SVG file beside this page.",
        env!("CARGO_PKG_VERSION")
    ));
    let mut files = Vec::new();
    for section in sections {
        page.heading(section.heading);
        for (name, figure) in section.figures {
            page.figure(&figure);
            files.push((name, figure.to_svg(2)));
        }
        page.table(
            &["quantity", "paper", "es", "difference"],
            section.claims.iter().map(Claim::row),
        );
        section.notes.iter().for_each(|note| page.paragraph(note));
    }
    files.push(("index.html", page.to_html()));
    Ok(files)
}
