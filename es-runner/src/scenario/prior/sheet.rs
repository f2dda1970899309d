//! A table of numbers under a header, as we or a spreadsheet saved it.

use super::Table;
use super::notation::{Notation, is_missing};
use crate::output::inert;

/// How many rows of titles and notes may stand above the header.
const PREAMBLE: usize = 50;
/// What a spreadsheet calls a row that sums up the others.
const SUMMARIES: [&str; 8] =
    ["total", "totals", "grand total", "subtotal", "sum", "mean", "average", "median"];

/// A row's line number and cells.
type Row = (u64, Vec<String>);

/// Reads the columns of the `inputs` and `outputs` from `text`, wherever they stand.
pub(super) fn read(text: &str, inputs: &[String], outputs: &[String]) -> Result<Table, String> {
    // The header is the row, under any delimiter, that names the most of what is wanted.
    let candidates = [b'|', b'\t', b';', b','].into_iter().flat_map(|delimiter| {
        let rows = rows(text, delimiter).take(PREAMBLE).enumerate();
        rows.map(move |(place, (_, cells))| (delimiter, place, cells))
    });
    let best = candidates.max_by_key(|(_, place, cells)| {
        let named = inputs.iter().filter(|name| column(cells, name, "_applied").is_some()).count()
            + outputs.iter().filter(|name| column(cells, name, "_output").is_some()).count();
        (named, cells.len(), std::cmp::Reverse(*place))
    });
    let (delimiter, place, header) = best.ok_or("it is empty")?;
    let find = |name: &String, suffix: &str, what: &str| {
        let at = column(&header, name, suffix).ok_or_else(|| {
            format!("it has no column for {what} `{name}`; it has {:.200}", header.join(", "))
        })?;
        match header.iter().filter(|other| **other == header[at]).count() {
            1 => Ok(at),
            _ => Err(format!("it has more than one column `{}`", header[at])),
        }
    };
    let inputs = inputs.iter().map(|name| find(name, "_applied", "the input"));
    let mut columns = inputs.collect::<Result<Vec<_>, _>>()?;
    let mut strangers = Vec::new();
    for (at, title) in header.iter().enumerate() {
        if let Some(name) = title.strip_suffix("_applied").filter(|_| !columns.contains(&at)) {
            strangers.push(name.to_owned());
            columns.push(at);
        }
    }
    let applied = columns.len();
    for name in outputs {
        columns.push(find(name, "_output", "the output")?);
    }
    let is_data = |(_, cells): &Row| {
        let label = cells.iter().find(|cell| !cell.is_empty()).map(|cell| cell.to_lowercase());
        let label = label.as_deref().unwrap_or_default().trim_end_matches(':');
        *cells != header && !SUMMARIES.contains(&label) && !label.starts_with(['#', '`'])
    };
    let mut body = rows(text, delimiter).skip(place + 1).filter(is_data).peekable();
    // A row of units may stand under the header.
    body.next_if(|(_, cells)| {
        !cells.iter().any(|cell| cell.contains(|c: char| c.is_ascii_digit()))
    });
    let body: Vec<Row> = body.collect();
    let rows = numbers(&body, &header, &columns, applied, delimiter)?;
    Ok(Table { strangers, rows })
}

/// The `columns` of each row, of which the first `applied` are inputs and must be there.
fn numbers(
    body: &[Row],
    header: &[String],
    columns: &[usize],
    applied: usize,
    delimiter: u8,
) -> Result<Vec<Vec<f64>>, String> {
    let cells = body.iter().flat_map(|(_, cells)| columns.iter().filter_map(|&at| cells.get(at)));
    let notation = Notation::of(cells.map(String::as_str), delimiter);
    let row = |(line, cells): &Row| {
        if cells.len() > header.len() {
            let (found, wanted) = (cells.len(), header.len());
            return Err(format!("line {line} has {found} cells, and the header has {wanted}"));
        }
        let number = |(k, &at): (usize, &usize)| {
            let (cell, name) = (cells.get(at).map_or("", String::as_str), &header[at]);
            let fault = |problem: &str| format!("line {line}, column `{name}`: {problem}");
            match (is_missing(cell), k < applied) {
                (true, true) => Err(fault("an input is missing")),
                (true, false) => Ok(f64::NAN),
                _ => notation.read(cell).map_err(|why| fault(&format!("`{cell:.40}` {why}"))),
            }
        };
        columns.iter().enumerate().map(number).collect()
    };
    body.iter().map(row).collect()
}

/// The rows with anything in them, without padding or empty cells at the end.
fn rows(text: &str, delimiter: u8) -> impl Iterator<Item = Row> {
    let mut builder = csv::ReaderBuilder::new();
    builder.has_headers(false).flexible(true).delimiter(delimiter);
    builder.from_reader(text.as_bytes()).into_records().flatten().filter_map(|record| {
        let mut cells: Vec<_> = record.iter().map(plain).collect();
        cells.truncate(cells.iter().rposition(|cell| !cell.is_empty())? + 1);
        Some((record.position().map_or(0, csv::Position::line), cells))
    })
}

/// A cell without padding, or the apostrophe that keeps a spreadsheet from evaluating it.
fn plain(cell: &str) -> String {
    let cell = cell.trim().trim_matches('"');
    cell.strip_prefix('\'').filter(|rest| inert(rest) != *rest).unwrap_or(cell).into()
}

/// Where `name` is. A trace marks the column that counts with `suffix` if it has two.
fn column(header: &[String], name: &str, suffix: &str) -> Option<usize> {
    let loose = |text: &str| text.to_lowercase().replace([' ', '-'], "_");
    [format!("{name}{suffix}"), name.into()].iter().find_map(|wanted| {
        let alike = || {
            let mut alike = (0..header.len()).filter(|&at| loose(&header[at]) == loose(wanted));
            alike.next().filter(|_| alike.next().is_none())
        };
        header.iter().position(|title| title == wanted).or_else(alike)
    })
}
