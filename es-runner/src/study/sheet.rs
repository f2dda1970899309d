//! Reading a `--runs` file, perhaps after a spreadsheet has saved it again.

use super::limit::MAX_RUNS;
use super::row::{Best, LAST_COLUMNS, LATE_COLUMNS, Layout, Outcome, Record, Row};
use super::schedule::CHECKPOINTS;
use crate::output::inert;
use crate::{Error, Result};
use encoding_rs_io::DecodeReaderBytesBuilder;
use std::io::{Read, Take};
use std::path::{Path, PathBuf};

const MAX_ROW: u64 = 16 << 20;

pub(super) struct Sheet {
    path: PathBuf,
    reader: csv::Reader<Take<Box<dyn Read>>>,
    cells: csv::ByteRecord,
    pub(super) layout: Layout,
    /// Whether the latest fault was a row that ends too soon, as after a kill.
    pub(super) torn: bool,
    /// The first line whose numbers are not as they were written.
    pub(super) rounded: Option<u64>,
}

impl Sheet {
    pub(super) fn open(path: &Path) -> Result<Self> {
        let file = std::fs::File::open(path).map_err(Error::unreadable(path))?;
        let mut decoded =
            DecodeReaderBytesBuilder::new().utf8_passthru(true).strip_bom(true).build(file);
        let mut head = Vec::new();
        decoded.by_ref().take(4096).read_to_end(&mut head).map_err(Error::unreadable(path))?;
        let after =
            head.windows(8).position(|word| word == b"scenario").map_or(&[][..], |at| &head[at..]);
        let delimiter = after.iter().copied().find(|byte| b",;\t|".contains(byte)).unwrap_or(b',');
        let bytes: Box<dyn Read> = Box::new(std::io::Cursor::new(head).chain(decoded));
        let reader = csv::ReaderBuilder::new()
            .has_headers(false)
            .flexible(true)
            .delimiter(delimiter)
            .from_reader(bytes.take(0));
        let mut sheet = Self {
            path: path.into(),
            reader,
            cells: csv::ByteRecord::new(),
            layout: Layout::default(),
            torn: false,
            rounded: None,
        };
        sheet.read_header()?;
        Ok(sheet)
    }

    fn read_header(&mut self) -> Result<()> {
        // A title or a `sep=` line may stand above it.
        let mut header = Vec::new();
        for _ in 0..5 {
            header = self.next_cells()?.unwrap_or_default();
            if header.first().is_some_and(|first| first == "scenario") {
                break;
            }
        }
        let Some(seed) = header.iter().position(|name| name == "seed").filter(|at| *at >= 2) else {
            return Err(Error::input(format!(
                "{} has no header of scenario, design, …, seed",
                self.path.display()
            ))
            .hint("give the files that `es compare --runs` wrote"));
        };
        let after_record = header.iter().skip_while(|name| *name != "record").nth(1);
        self.layout = Layout {
            grid: header[2..seed].to_vec(),
            inputs: header.iter().filter(|name| name.starts_with("start_")).count(),
            late: after_record.is_some_and(|name| name == LATE_COLUMNS[0]),
        };
        let expected = self.layout.columns();
        match (0..expected.len()).find(|&i| header.get(i) != Some(&expected[i])) {
            Some(i) => Err(self.fault(format!(
                "column {} should be `{}`: columns were moved, renamed or removed",
                i + 1,
                expected[i]
            ))),
            None => Ok(()),
        }
    }

    fn line(&self) -> u64 {
        self.cells.position().map_or(0, csv::Position::line)
    }

    pub(super) fn fault(&self, what: impl std::fmt::Display) -> Error {
        Error::input(format!("{}, line {}: {what}", self.path.display(), self.line()))
    }

    /// The next row with anything in it.
    fn next_cells(&mut self) -> Result<Option<Vec<String>>> {
        loop {
            self.reader.get_mut().set_limit(MAX_ROW);
            let more =
                self.reader.read_byte_record(&mut self.cells).map_err(|error| self.fault(error))?;
            if self.reader.get_ref().limit() == 0 {
                return Err(self.fault("the row is longer than the limit of 16 MiB"));
            }
            let cells: Vec<_> = self.cells.iter().map(text).collect();
            if !more || cells.iter().any(|cell| !cell.is_empty()) {
                return Ok(more.then_some(cells));
            }
        }
    }

    /// Whether nothing follows the latest row.
    pub(super) fn at_end(&mut self) -> bool {
        matches!(self.next_cells(), Ok(None))
    }

    fn cut_short(&mut self, what: &str) -> Error {
        self.torn = true;
        self.fault(what).hint("if its shard was killed, run it again with --resume")
    }

    pub(super) fn next_row(&mut self) -> Result<Option<Row>> {
        let Some(cells) = self.next_cells()? else { return Ok(None) };
        let (seed, n) = (2 + self.layout.grid.len(), self.layout.inputs);
        let status = seed + 1 + 2 * n;
        let Some([state, gap, cost, _, record]) = cells.get(status..status + LAST_COLUMNS.len())
        else {
            return Err(self.cut_short("the row is cut short"));
        };
        let Record { outcome, checks } = self.record(record)?;
        if let Some(late) = outcome.late.as_ref().filter(|_| self.layout.late) {
            match cells.get(status + LAST_COLUMNS.len() + LATE_COLUMNS.len() - 1) {
                Some(verdict) if *verdict == late.verdict => {}
                Some(verdict) if !late.verdict.starts_with(verdict.as_str()) => {
                    return Err(self.fault("the `verdict` cell was changed"));
                }
                _ => return Err(self.cut_short("the row is cut short")),
            }
        }
        let number = |cell: &String| {
            parse(cell).ok_or_else(|| self.fault(format!("`{cell:.40}` is no longer a number")))
        };
        let numbers = |cells: &[String]| cells.iter().map(number).collect::<Result<Vec<_>>>();
        let setting = |cell: &String| {
            parse(cell).filter(|x| !x.is_nan()).map_or_else(|| cell.clone(), |x| format!("{x:?}"))
        };
        let row = Row {
            labels: cells[..2].iter().cloned().chain(cells[2..seed].iter().map(setting)).collect(),
            seed: cells[seed].parse().or_else(|_| number(&cells[seed]).map(|x| x as u64))?,
            start: numbers(&cells[seed + 1..][..n])?,
            estimate: numbers(&cells[seed + 1 + n..status])?,
            cost: number(cost)?,
            warnings: Vec::new(),
            outcome,
        };
        let (found, true_gap) = (row.checks(), row.outcome.gaps(Best::UNKNOWN).last);
        if found[0] != checks[0] {
            return Err(self.fault("the `record` cell was edited"));
        }
        if found[1] != checks[1] || state != row.outcome.status.name() {
            return Err(self.fault("the `scenario`, `design`, `status` or a grid cell was changed"));
        }
        // More than rounding to three digits, or to a few decimals, can explain.
        if (number(gap)? - true_gap).abs() > 0.01 * true_gap.abs().max(1.0) {
            return Err(self.fault(format!("`gap` was {true_gap} and is now {gap}")));
        }
        if found[2] != checks[2] {
            self.rounded = self.rounded.or(Some(self.line()));
        }
        Ok(Some(row))
    }

    fn record(&mut self, text: &str) -> Result<Record> {
        let sound = |Record { outcome, .. }: &Record| {
            outcome.run < outcome.runs
                && outcome.runs <= MAX_RUNS
                && outcome.steps < 1 << 62
                && outcome.excess.len() == CHECKPOINTS
                && outcome.version == if outcome.late.is_some() { Outcome::VERSION } else { 1 }
        };
        if let Some(record) = serde_json::from_str(text).ok().filter(sound) {
            return Ok(record);
        }
        let loose: serde_json::Value = serde_json::from_str(text).unwrap_or_default();
        if loose["outcome"]["version"].as_u64() > Some(Outcome::VERSION.into()) {
            return Err(self.fault("it was written by a newer release"));
        }
        Err(self.cut_short("the `record` cell is cut short or damaged"))
    }
}

/// A cell as it was before any code page, padding or protective apostrophe.
fn text(cell: &[u8]) -> String {
    let text = std::str::from_utf8(cell)
        .map_or_else(|_| encoding_rs::WINDOWS_1252.decode(cell).0, Into::into);
    let text = text.trim();
    text.strip_prefix('\'').filter(|rest| inert(rest) != *rest).unwrap_or(text).into()
}

/// A number, with a decimal comma if it has one: we write no other commas in numbers.
fn parse(cell: &str) -> Option<f64> {
    if cell.is_empty() {
        Some(f64::NAN)
    } else {
        cell.replace(',', ".").replace('−', "-").parse().ok()
    }
}
