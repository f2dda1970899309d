//! `es list`.

use super::Exit;
use super::console::Console;
use super::text::{number, row, table};
use crate::{Catalog, Result};

const FORMS: [(&str, &str); 9] = [
    ("Formula", "a cost typed as a formula"),
    ("Ode", "your own differential equations"),
    ("Linear", "a linear state-space model"),
    ("Library", "a shared library"),
    ("Process", "one long-lived program, over lines of JSON"),
    ("Command", "a program run once a measurement"),
    ("Fmu", "an FMI 2 or 3 co-simulation unit"),
    ("Epics", "a machine, over Channel Access"),
    ("Modbus", "a machine, over Modbus TCP"),
];

pub(super) fn main(catalog: &Catalog) -> Result<Exit> {
    let designs = catalog.designs().map(|design| {
        let default = if design.name() == es_designs::DEFAULT { " (the default)" } else { "" };
        row![design.name(), format!("{}{default}", design.summary())]
    });
    let mut text = format!("Designs:\n{}", table(&designs.collect::<Vec<_>>()));
    for (heading, dynamic) in [("Static", false), ("Dynamic", true)] {
        let mut rows = Vec::new();
        for entry in es_plants::catalog().filter(|entry| entry.is_dynamic() == dynamic) {
            let inputs = entry.inputs().map_or("any n".into(), |n| format!("n = {n}"));
            rows.push(row![entry.name(), inputs, entry.summary()]);
            let params: Vec<_> = entry
                .params()
                .iter()
                .map(|(name, value)| format!("{name} = {}", number(*value)))
                .collect();
            rows.extend(
                params.chunks(4).map(|params| row!["", "", format!("  {}", params.join(", "))]),
            );
        }
        text += &format!(
            "\n{heading} plants, as Builtin(name: \"…\", params: {{\"…\": …}}):\n{}",
            table(&rows)
        );
    }
    text += &format!(
        "\nYour own plant (`es new --help` lists the templates):\n{}",
        table(&FORMS.map(|(form, what)| row![form, what]))
    );
    Console::claim().print(&text)?;
    Ok(Exit::Done)
}
