//! Running a study from its first row to its ranking.

use super::execute::TICK;
use super::results::Results;
use super::row::Best;
use super::warnings::{Warnings, advice};
use super::{Cell, Shard, Standings, Study, cautions};
use crate::{Control, Monitor, Result, Status};
use std::time::Instant;

impl Study {
    /// Makes the runs, and ranks the contenders.
    pub fn run(&self) -> Result<Standings> {
        self.run_with(&Control::default(), &mut ())
    }

    /// The same, until `control` stops it. `monitor` is told the number of runs that are done.
    pub fn run_with(&self, control: &Control, monitor: &mut dyn Monitor) -> Result<Standings> {
        let (clock, path) = (Instant::now(), self.options.rows.as_deref());
        let (mut results, mut warnings) = (Results::new(self.grid.clone()), Warnings::default());
        let mut done = vec![false; self.total() as usize];
        let mut writer =
            path.map(|path| self.open_rows(path, &mut results, &mut done)).transpose()?;
        let resumed = results.runs > 0;

        let shard = self.options.shard.unwrap_or(Shard::WHOLE);
        let runs: Vec<_> = shard.runs(self.total()).filter(|run| !done[*run as usize]).collect();
        let planned = results.runs + runs.len() as u64;
        let said = |text: &String| self.warnings.iter().any(|line| line.ends_with(text));
        let mut flushed = clock;
        self.execute(&runs, control, |rows| {
            for mut row in rows {
                if let Some(writer) = &mut writer {
                    writer.write(&row, Best::UNKNOWN)?;
                }
                for text in row.warnings.drain(..).filter(|text| !said(text)) {
                    warnings.add_first(&row.labels, text);
                }
                done[row.outcome.run as usize] = true;
                results.add(row);
            }
            monitor.progress(results.runs);
            // Slow runs reach the disk one by one, and quick ones in bulk.
            if let Some(writer) = writer.as_mut().filter(|_| flushed.elapsed() >= TICK) {
                flushed = Instant::now();
                writer.flush()?;
            }
            Ok(())
        })?;
        writer.map_or(Ok(()), |mut writer| writer.flush())?;
        let seconds = clock.elapsed().as_secs_f64();

        let (finished, whole) = (results.runs == planned, results.runs == self.total());
        if let Some(path) = path.filter(|path| path.is_file())
            && ((finished && resumed) || (whole && results.needs_best()))
        {
            self.tidy_rows(path, &results, &done)?;
        }
        let ranking = if whole { results.rank() } else { Vec::new() };
        let designs = ranking.iter().flat_map(|ranking| &ranking.designs);
        for chosen in designs.filter(|design| design.settings.len() > 1) {
            let [entry, contender, setting] = chosen.cell.map(u64::from);
            let Cell { labels, scenario, .. } = self.cell(
                entry * self.cells_a_scenario() + self.offsets[contender as usize] + setting,
            )?;
            for text in advice(&scenario).into_iter().filter(|text| !said(text)) {
                warnings.add_first(&labels, text);
            }
        }
        Ok(Standings {
            title: self.title.clone(),
            status: if finished { Status::Finished } else { Status::Interrupted },
            runs: results.runs,
            seconds,
            warnings: [self.warnings.clone(), warnings.into_lines(), cautions::warnings(&ranking)]
                .concat(),
            ranking,
        })
    }
}
