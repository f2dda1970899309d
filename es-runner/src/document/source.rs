//! Texts, and places in them.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// A file's text, or a value from the command line.
#[derive(Debug)]
pub(super) struct Source {
    pub(super) name: String,
    pub(super) text: String,
    /// Where its relative paths start.
    pub(super) folder: PathBuf,
}

/// A stretch of a source.
#[derive(Clone, Debug)]
pub(crate) struct Place {
    pub(super) source: Arc<Source>,
    pub(super) span: Range<usize>,
}

impl Place {
    pub(super) fn whole(name: String, text: String, folder: &Path) -> Self {
        let span = 0..text.len();
        Self { source: Arc::new(Source { name, text, folder: folder.into() }), span }
    }

    pub(crate) fn text(&self) -> &str {
        &self.source.text[self.span.clone()]
    }

    pub(crate) fn source_name(&self) -> &str {
        &self.source.name
    }

    pub(crate) fn folder(&self) -> &Path {
        &self.source.folder
    }

    /// The whole source before this place, and after it.
    pub(crate) fn surroundings(&self) -> (&str, &str) {
        (&self.source.text[..self.span.start], &self.source.text[self.span.end..])
    }

    /// The stretch `span` of this place, or all of it if there is no such stretch.
    pub(super) fn part(&self, span: Range<usize>) -> Self {
        let mut part = self.clone();
        if self.text().get(span.clone()).is_some() {
            part.span = self.span.start + span.start..self.span.start + span.end;
        }
        part
    }

    /// The place of `slice`, which was borrowed from this place's text.
    pub(super) fn of(&self, slice: &str) -> Self {
        let start = slice.as_ptr().addr().saturating_sub(self.text().as_ptr().addr());
        self.part(start..start.saturating_add(slice.len()))
    }
}
