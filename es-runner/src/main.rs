//! The stock `es` program.

fn main() -> std::process::ExitCode {
    es_runner::Program::new().main()
}
