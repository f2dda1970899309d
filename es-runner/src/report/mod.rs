//! Pages about runs, designs and studies. `es_report` does the drawing.

mod history;
mod landscape;
pub(crate) mod palette;
mod run;
mod series;
mod verdict;

pub(crate) use run::Recorder;
