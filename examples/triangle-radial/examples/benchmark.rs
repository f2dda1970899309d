//! Benchmarks `triangle-radial` beside the built-in designs.

use es_runner::{Catalog, Study};

fn main() -> es_runner::Result<()> {
    let catalog = Catalog::new().design(triangle_radial::TriangleRadial);
    let study = Study::load_with(concat!(env!("CARGO_MANIFEST_DIR"), "/study.ron"), &catalog)?;
    println!("{}", study.run()?);
    Ok(())
}
