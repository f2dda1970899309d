//! Thinning a stream of rows without losing its extremes.

use std::ops::Range;

/// What one channel did over consecutive rows. The values are NaN if none was finite.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Span {
    /// The first row.
    pub start: u64,
    /// One past the last row.
    pub end: u64,
    /// How many values were finite.
    pub count: u64,
    /// The least of them.
    pub low: f64,
    /// Their mean.
    pub mean: f64,
    /// The greatest.
    pub high: f64,
}

#[derive(Clone, Copy, Debug)]
struct Cell {
    low: f64,
    high: f64,
    sum: f64,
    count: u64,
}

impl Cell {
    const EMPTY: Self = Self { low: f64::INFINITY, high: f64::NEG_INFINITY, sum: 0.0, count: 0 };

    #[inline(always)]
    fn join(self, other: Self) -> Self {
        Self {
            low: if other.low < self.low { other.low } else { self.low },
            high: if other.high > self.high { other.high } else { self.high },
            sum: self.sum + other.sum,
            count: self.count + other.count,
        }
    }
}

/// The least, mean and greatest value of each channel, in a bounded number of buckets. Every
/// value counts, so no spike is hidden and no oscillation aliases.
///
/// ```
/// let mut envelope = es_report::Envelope::new(1, 100);
/// for step in 0..1_000_000 {
///     envelope.push(&[if step == 777_777 { 9.0 } else { 0.0 }]);
/// }
/// assert!(envelope.len() <= 100);
/// assert_eq!(envelope.spans(0).filter(|span| span.high == 9.0).count(), 1);
/// ```
#[derive(Clone, Debug)]
pub struct Envelope {
    channels: usize,
    /// The most buckets, or none if they widen with the row's number instead.
    capacity: Option<usize>,
    width: u64,
    rows: u64,
    /// The row that opens the next bucket.
    next: u64,
    starts: Vec<u64>,
    /// Bucket by bucket.
    cells: Vec<Cell>,
}

impl Envelope {
    /// Buckets of equal width, which merge in pairs whenever there are `capacity` of them.
    pub fn new(channels: usize, capacity: usize) -> Self {
        Self { capacity: Some(capacity.max(2) & !1), ..Self::logarithmic(channels) }
    }

    /// Buckets for a logarithmic axis, about 40 a decade.
    pub fn logarithmic(channels: usize) -> Self {
        let (starts, cells) = Default::default();
        Self { channels, capacity: None, width: 1, rows: 0, next: 0, starts, cells }
    }

    /// Takes the next row, with one value a channel. One that is not finite is missing.
    #[inline]
    pub fn push(&mut self, row: &[f64]) {
        if self.rows == self.next {
            self.open_bucket();
        }
        self.rows += 1;
        let first = self.cells.len() - self.channels;
        for (cell, &value) in self.cells[first..].iter_mut().zip(row) {
            if value.is_finite() {
                *cell = cell.join(Cell { low: value, high: value, sum: value, count: 1 });
            }
        }
    }

    #[cold]
    fn open_bucket(&mut self) {
        match self.capacity {
            None => self.width = (self.rows / 16).max(1),
            Some(capacity) if self.len() == capacity => {
                let n = self.channels;
                for k in 0..capacity / 2 {
                    self.starts[k] = self.starts[2 * k];
                    for i in 0..n {
                        self.cells[k * n + i] =
                            self.cells[2 * k * n + i].join(self.cells[(2 * k + 1) * n + i]);
                    }
                }
                self.starts.truncate(capacity / 2);
                self.cells.truncate(capacity / 2 * n);
                self.width *= 2;
            }
            Some(_) => {}
        }
        self.starts.push(self.rows);
        self.cells.resize(self.cells.len() + self.channels, Cell::EMPTY);
        self.next = self.rows + self.width;
    }

    /// The number of buckets.
    pub fn len(&self) -> usize {
        self.starts.len()
    }

    /// Whether no row has come yet.
    pub fn is_empty(&self) -> bool {
        self.starts.is_empty()
    }

    /// One channel, bucket by bucket.
    pub fn spans(&self, channel: usize) -> impl Iterator<Item = Span> + Clone {
        (0..self.len()).map(move |bucket| self.span(channel, bucket..bucket + 1))
    }

    /// One channel over those of `buckets` that exist.
    pub fn span(&self, channel: usize, buckets: Range<usize>) -> Span {
        let row = |bucket: usize| self.starts.get(bucket).copied().unwrap_or(self.rows);
        let (start, end) = (row(buckets.start), row(buckets.end));
        let cells =
            self.cells.chunks_exact(self.channels.max(1)).take(buckets.end).skip(buckets.start);
        let cell =
            cells.filter_map(|cells| cells.get(channel).copied()).fold(Cell::EMPTY, Cell::join);
        let Cell { low, high, sum, count } = cell;
        let (low, high) = if count == 0 { (f64::NAN, f64::NAN) } else { (low, high) };
        // A long sum rounds, or overflows, to beyond the extremes.
        Span { start, end, count, low, mean: (sum / count as f64).max(low).min(high), high }
    }
}
