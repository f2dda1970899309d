//! Watching a run for its pages.

use super::history::History;
use super::run::Report;
use crate::{Observer, Result, Sample, Scenario, Summary};
use std::cell::RefCell;
use std::sync::Arc;

/// All that a page needs of a run, but for its summary.
#[derive(Clone)]
pub(super) struct Recording {
    pub(super) scenario: Arc<Scenario>,
    pub(super) history: History,
}

/// Watches a run in constant memory. It observes by reference, so that the live page can read it
/// between two steps.
#[derive(Default)]
pub(crate) struct Recorder(pub(super) RefCell<Option<Recording>>);

impl Observer for &Recorder {
    fn begin(&mut self, scenario: &Scenario) {
        let controller = scenario.controller().expect("the run has made one from this scenario");
        let (scenario, history) = (Arc::new(scenario.clone()), History::new(controller.settings()));
        self.0.replace(Some(Recording { scenario, history }));
    }

    fn observe(&mut self, sample: &Sample) -> Result<()> {
        self.0.borrow_mut().iter_mut().for_each(|recording| recording.history.record(sample));
        Ok(())
    }
}

impl Recorder {
    /// The report of the run that it has watched, as HTML.
    pub(crate) fn page(&self, summary: &Summary) -> String {
        let recording = self.0.borrow();
        Report::new(recording.as_ref().expect("the run has begun"), summary).whole().to_html()
    }
}
