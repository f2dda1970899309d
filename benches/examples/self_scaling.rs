//! The Rust half of `benches/peers/self_scaling.py`, which prints the table.
//!
//! It first writes the rows as a line of JSON. Then it answers requests, in little-endian
//! doubles. Each starts with a kind, a row, a problem and a count:
//! - kind 0 is followed by that many seeds, and gets the rule's score for each;
//! - kind 1 is followed by that many points, each a sample's index and an input, and gets their
//!   costs, so that the peers measure the very same objectives.

use es_benches::quality::{Row, rows, run};
use serde_json::{Value, json};
use std::io::{self, BufRead, Read, Write};

fn describe(row: &Row) -> Value {
    let problems = row.problems.iter().map(|(problem, samples)| {
        json!({
            "name": problem.name,
            "start": problem.start,
            "amplitude": problem.amplitude,
            "min_amplitude": problem.min_amplitude,
            "samples": samples,
        })
    });
    let (score, problems) = (format!("{:?}", row.score), problems.collect::<Vec<_>>());
    json!({ "name": row.name, "noise": row.noise, "score": score, "problems": problems })
}

fn read(input: &mut impl Read, count: usize) -> io::Result<Vec<f64>> {
    let mut bytes = vec![0; 8 * count];
    input.read_exact(&mut bytes)?;
    Ok(bytes.as_chunks().0.iter().map(|&bytes| f64::from_le_bytes(bytes)).collect())
}

fn main() -> io::Result<()> {
    let (mut input, mut output) = (io::stdin().lock(), io::stdout().lock());
    let mut rows = rows();
    writeln!(output, "{}", rows.iter().map(describe).collect::<Value>())?;
    while !input.fill_buf()?.is_empty() {
        let head = read(&mut input, 4)?;
        let [kind, row, problem, count] = std::array::from_fn(|i| head[i] as usize);
        let Row { problems, noise, score, .. } = &mut rows[row];
        let (problem, samples) = &mut problems[problem];
        let width = if kind == 0 { 1 } else { 1 + problem.start.len() };
        let answer = |item: &[f64]| match kind {
            0 => run(problem, *samples, *noise, *score, item[0] as u64),
            _ => problem.cost(item[0], &item[1..]),
        };
        let items = read(&mut input, count * width)?;
        let bytes: Vec<u8> = items.chunks(width).map(answer).flat_map(f64::to_le_bytes).collect();
        output.write_all(&bytes)?;
        output.flush()?;
    }
    Ok(())
}
