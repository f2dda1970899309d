//! Errors as text, pointing into the file where they can.

use super::{Error, InputError};
use crate::document::Place;
use miette::{
    GraphicalReportHandler, GraphicalTheme, LabeledSpan, MietteDiagnostic, MietteError,
    MietteSpanContents, Report, SourceCode, SourceSpan, SpanContents,
};

/// The characters shown on each side of a place, since a line may be megabytes long.
const MARGIN: usize = 60;

impl Error {
    /// The cause, the line of the file with the place marked, and a hint, as `es` prints them.
    pub fn report(&self) -> String {
        match self {
            Self::Input(error) => render(error),
            error => error.to_string(),
        }
    }
}

fn render(error: &InputError) -> String {
    let mut text = format!("{}\n", error.message);
    if let Some(place) = &error.place {
        let excerpt = Excerpt::new(place);
        let label = LabeledSpan::underline(excerpt.marked);
        let report =
            Report::new(MietteDiagnostic::new("").with_label(label)).with_source_code(excerpt);
        let mut drawn = String::new();
        _ = GraphicalReportHandler::new_themed(GraphicalTheme::unicode_nocolor())
            .render_report(&mut drawn, report.as_ref());
        // Its first line is the empty message.
        text.extend(drawn.split_inclusive('\n').skip(1));
    }
    if let Some(hint) = &error.hint {
        text += &format!("  help: {hint}");
    }
    text
}

/// The first line of a place, cut to a readable length.
struct Excerpt {
    name: String,
    text: String,
    marked: SourceSpan,
    line: usize,
    column: usize,
}

impl Excerpt {
    fn new(place: &Place) -> Self {
        let (before, after) = place.surroundings();
        let lead = before.rsplit('\n').next().unwrap_or_default();
        let column = lead.chars().count();
        let line =
            |text: &str| text.chars().take_while(|c| *c != '\n').take(MARGIN).collect::<String>();
        let (lead, marked) = (
            lead.chars().skip(column.saturating_sub(MARGIN)).collect::<String>(),
            line(place.text()),
        );
        let trail = if marked == place.text() { line(after) } else { String::new() };
        Self {
            name: place.source_name().into(),
            text: format!("{lead}{marked}{trail} "),
            marked: (lead.len(), marked.len()).into(),
            line: before.matches('\n').count(),
            column,
        }
    }
}

impl SourceCode for Excerpt {
    fn read_span<'a>(
        &'a self,
        _: &SourceSpan,
        _: usize,
        _: usize,
    ) -> Result<Box<dyn SpanContents<'a> + 'a>, MietteError> {
        let whole = (0, self.text.len()).into();
        Ok(Box::new(MietteSpanContents::new_named(
            self.name.clone(),
            self.text.as_bytes(),
            whole,
            self.line,
            self.column,
            1,
        )))
    }
}
