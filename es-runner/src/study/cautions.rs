//! What in a finished ranking could mislead its reader.

use super::standings::{Ranking, Score, Standing};
use std::collections::BTreeMap;

/// The different numbers that `settings` give `field`, in order.
fn numbers(field: &str, settings: &[Score]) -> Vec<f64> {
    let mut numbers: Vec<f64> =
        settings.iter().filter_map(|score| score.setting.get(field)?.parse().ok()).collect();
    numbers.sort_by(f64::total_cmp);
    numbers.dedup();
    numbers
}

/// The fields of the `chosen` setting whose best value may lie beyond the grid.
pub(super) fn at_edge(chosen: &BTreeMap<String, String>, settings: &[Score]) -> Vec<String> {
    let is_at_edge = |(field, text): &(&String, &String)| {
        let (Ok(value), [least, .., greatest]) =
            (text.parse::<f64>(), &numbers(field, settings)[..])
        else {
            return false;
        };
        let differs_only_here = |score: &&Score| {
            score.setting.iter().all(|(name, text)| name == *field || chosen[name] == *text)
        };
        let gaps: Vec<_> =
            settings.iter().filter(differs_only_here).map(|s| s.median_gap).collect();
        let matters = gaps.iter().any(|gap| *gap != gaps[0]);
        // A zero turns something off, so nothing lies below it.
        matters && (value == *greatest || (value == *least && value != 0.0))
    };
    chosen.iter().filter(is_at_edge).map(|(field, _)| field.clone()).collect()
}

/// One warning for each kind of fault, naming every place where it is found.
pub(super) fn warnings(rankings: &[Ranking]) -> Vec<String> {
    let places = |faulty: &dyn Fn(&Standing) -> bool| {
        let place = |ranking: &Ranking| {
            let names: Vec<_> =
                ranking.designs.iter().filter(|d| faulty(d)).map(|d| &*d.design).collect();
            (!names.is_empty()).then(|| format!("{} on {}", names.join(", "), ranking.scenario))
        };
        rankings.iter().filter_map(place).collect::<Vec<_>>().join("; ")
    };
    let mut warnings = Vec::new();
    let violators = places(&|design| design.violations > 0);
    if !violators.is_empty() {
        warnings.push(format!(
            "some runs end in violation of a constraint, and count as unsolved ({violators}); \
             raise its `weight`, or leave that out for the controller to find"
        ));
    }
    let designs = rankings.iter().flat_map(|ranking| &ranking.designs);
    let mut fields: Vec<_> = designs.flat_map(|design| &design.at_edge).collect();
    fields.sort();
    fields.dedup();
    for field in fields {
        for (greatest, side) in [(false, "smaller"), (true, "larger")] {
            let places = places(&|design| {
                let numbers = numbers(field, &design.settings);
                // Of two values either is an edge, so the table's mark is enough.
                design.at_edge.contains(field)
                    && numbers.len() > 2
                    && (design.setting[field].parse().ok() == numbers.last().copied()) == greatest
            });
            if !places.is_empty() {
                warnings.push(format!(
                    "the best `{field}` is at the edge of its grid ({places}); add {side} values, \
                     which may change the ranking"
                ));
            }
        }
    }
    warnings
}
