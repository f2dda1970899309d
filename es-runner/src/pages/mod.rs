//! Pages about runs, designs and studies. `es_report` does the drawing.

mod design;
mod fitted;
mod history;
mod hold;
mod landscape;
mod live;
mod measured;
pub(crate) mod palette;
pub(crate) mod paper;
mod recorder;
mod result;
mod run;
mod series;
mod study;

pub(crate) use design::design;
pub(crate) use live::Live;
#[cfg(fuzzing)]
pub(crate) use live::admit_for_fuzzing;
pub(crate) use recorder::Recorder;
pub(crate) use study::study;

/// A message of the console's, with a capital and a full stop.
fn sentence(text: &str) -> String {
    let mut chars = text.trim_end_matches('.').chars();
    chars.next().into_iter().flat_map(char::to_uppercase).chain(chars).chain(['.']).collect()
}

/// A whole number with its thousands marked.
fn count(number: u64) -> String {
    match number {
        ..1000 => number.to_string(),
        _ => format!("{},{:03}", count(number / 1000), number % 1000),
    }
}
