//! Walking an XML document, element by element.

use hard_xml::utils::xml_unescape;
use hard_xml::xmlparser::{ElementEnd, Token, Tokenizer};
use std::borrow::Cow;
use std::str::FromStr;

/// One start tag's attributes.
#[derive(Default)]
pub(super) struct Attributes<'a>(Vec<(&'a str, &'a str)>);

impl Attributes<'_> {
    pub(super) fn text(&self, name: &str) -> Option<Cow<'_, str>> {
        let (_, value) = self.0.iter().find(|(key, _)| *key == name)?;
        Some(xml_unescape(value).unwrap_or(Cow::Borrowed(value)))
    }

    pub(super) fn parsed<T: FromStr>(&self, name: &str) -> Option<T> {
        self.text(name)?.trim().parse().ok()
    }

    pub(super) fn flag(&self, name: &str) -> bool {
        self.text(name).is_some_and(|value| matches!(value.trim(), "true" | "1"))
    }
}

/// Calls `visit` with the path from the root to each element, and its attributes.
pub(super) fn walk(
    xml: &str,
    mut visit: impl FnMut(&[&str], &Attributes) -> Result<(), String>,
) -> Result<(), String> {
    const MAX_DEPTH: usize = 1000;
    let (mut path, mut attributes) = (Vec::new(), Attributes::default());
    for token in Tokenizer::from(xml) {
        match token.map_err(|error| error.to_string())? {
            Token::ElementStart { .. } if path.len() == MAX_DEPTH => {
                return Err(format!("elements are nested over {MAX_DEPTH} deep"));
            }
            Token::ElementStart { local, .. } => {
                path.push(local.as_str());
                attributes.0.clear();
            }
            Token::Attribute { prefix, local, value, .. } if prefix.is_empty() => {
                attributes.0.push((local.as_str(), value.as_str()));
            }
            Token::ElementEnd { end: ElementEnd::Close(_, name), .. } => {
                let open = path.pop();
                if open != Some(name.as_str()) {
                    return Err(format!("</{name}> closes no element of that name"));
                }
            }
            Token::ElementEnd { end, .. } => {
                visit(&path, &attributes)?;
                if end == ElementEnd::Empty {
                    path.pop();
                }
            }
            _ => {}
        }
    }
    path.last().map_or(Ok(()), |open| Err(format!("it ends inside <{open}>")))
}
