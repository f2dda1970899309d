//! A single-file HTML page.

use crate::Figure;
use crate::text::escape;

/// What a verdict means for the reader.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Tone {
    /// All is well.
    Good,
    /// The result needs a second look.
    Caution,
    /// The result cannot be used.
    Bad,
}

/// A page with no script, which loads nothing. Every string given to it stays text; in prose,
/// what stands between backticks is set as code.
#[derive(Clone, Debug)]
pub struct Page {
    title: String,
    body: String,
}

fn prose(text: &str) -> String {
    let text = escape(text);
    if text.matches('`').count() % 2 == 1 {
        return text;
    }
    let part = |(k, part): (usize, &str)| match k % 2 {
        0 => part.to_owned(),
        _ => format!("<code>{part}</code>"),
    };
    text.split('`').enumerate().map(part).collect()
}

fn list(items: &[String]) -> String {
    let items: String = items.iter().map(|item| format!("<li>{}</li>\n", prose(item))).collect();
    if items.is_empty() { items } else { format!("<ul>\n{items}</ul>\n") }
}

impl Page {
    /// The style sheet, for a document that holds a page's [`content`](Self::content).
    pub const STYLE: &str = include_str!("page.css");

    /// An empty page under this title.
    pub fn new(title: impl Into<String>) -> Self {
        Self { title: title.into(), body: String::new() }
    }

    /// Starts a section.
    pub fn heading(&mut self, text: &str) {
        self.body += &format!("<h2>{}</h2>\n", escape(text));
    }

    /// Adds prose.
    pub fn paragraph(&mut self, text: &str) {
        self.body += &format!("<p>{}</p>\n", prose(text));
    }

    /// Adds a list of prose.
    pub fn list(&mut self, items: &[String]) {
        self.body += &list(items);
    }

    /// Adds a box with a conclusion, the evidence for it, and what to try next.
    pub fn verdict(&mut self, tone: Tone, headline: &str, evidence: &[String], advice: &[String]) {
        let class = format!("{tone:?}").to_lowercase();
        self.body += &format!("<section class=\"verdict {class}\">\n");
        self.heading(headline);
        evidence.iter().for_each(|text| self.paragraph(text));
        if !advice.is_empty() {
            self.body += &format!("<h3>What to try next</h3>\n{}", list(advice));
        }
        self.body += "</section>\n";
    }

    /// Adds text to be copied exactly.
    pub fn code(&mut self, text: &str) {
        self.body += &format!("<pre><code>{}</code></pre>\n", escape(text));
    }

    /// Adds a table whose first column names the rows. `header` may be empty.
    pub fn table(&mut self, header: &[&str], rows: impl IntoIterator<Item = Vec<String>>) {
        self.body += "<div class=\"table\" tabindex=\"0\"><table>\n";
        if !header.is_empty() {
            let cell = |text: &&str| format!("<th scope=\"col\">{}</th>", escape(text));
            self.body += &format!(
                "<thead><tr>{}</tr></thead>\n",
                String::from_iter(header.iter().map(cell))
            );
        }
        for row in rows {
            // A number must not break over lines, but a sentence or a long name must.
            let class = |text: &str| if text.chars().count() > 24 { " class=\"long\"" } else { "" };
            let cell = |(k, text): (usize, &String)| match k {
                0 => format!("<th scope=\"row\"{}>{}</th>", class(text), escape(text)),
                _ => format!("<td{}>{}</td>", class(text), escape(text)),
            };
            self.body +=
                &format!("<tr>{}</tr>\n", String::from_iter(row.iter().enumerate().map(cell)));
        }
        self.body += "</table></div>\n";
    }

    /// Adds a figure.
    pub fn figure(&mut self, figure: &Figure) {
        self.body += &figure.to_html();
    }

    /// Adds what `content` adds, folded away under `summary`.
    pub fn folded(&mut self, summary: &str, content: impl FnOnce(&mut Self)) {
        self.body += &format!("<details>\n<summary>{}</summary>\n", escape(summary));
        content(self);
        self.body += "</details>\n";
    }

    /// The HTML of all that was added, without the title.
    pub fn content(&self) -> &str {
        &self.body
    }

    /// The whole document.
    pub fn to_html(&self) -> String {
        format!(
            "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             <meta http-equiv=\"Content-Security-Policy\" \
             content=\"default-src 'none'; style-src 'unsafe-inline'; img-src data:\">\n\
             <link rel=\"icon\" href=\"data:,\">\n<title>{title}</title>\n<style>\n{style}</style>\n\
             </head>\n<body>\n<main>\n<h1>{title}</h1>\n{body}</main>\n</body>\n</html>\n",
            title = escape(&self.title),
            style = Self::STYLE,
            body = self.body,
        )
    }
}
