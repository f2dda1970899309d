//! `es paper`.

use super::Exit;
use super::console::Console;
use crate::{Error, Result};
use std::path::PathBuf;

/// Reproduce the paper's seven figures and its numbers
#[derive(clap::Args)]
#[command(after_help = "Example:\n  es paper --out paper")]
pub(super) struct Args {
    /// The folder for the SVG files and index.html; made if it is missing
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
}

pub(super) fn main(args: &Args) -> Result<Exit> {
    std::fs::create_dir_all(&args.out).map_err(Error::output(&args.out))?;
    let files = crate::pages::paper::files().map_err(|error| Error::Plant(error.to_string()))?;
    for (name, content) in files {
        let path = args.out.join(name);
        std::fs::write(&path, content).map_err(Error::output(&path))?;
    }
    let index = args.out.join("index.html");
    Console::claim().print(&format!("Wrote seven figures. See them in {}", index.display()))?;
    Ok(Exit::Done)
}
