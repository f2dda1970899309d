//! The whole `es` program, with `triangle-radial` among its designs.

use triangle_radial::TriangleRadial;

pub fn main() -> std::process::ExitCode {
    es_runner::Program::new().design(TriangleRadial).main()
}
