#!/bin/bash
# Shows that es-core and es-designs need no `std`, through any dependency either.
set -euo pipefail
cargo clippy --quiet -p es-core -p es-designs --no-default-features -- -D warnings
# Nothing here is run, so optimising would only take time.
cargo build --quiet -p es-designs --no-default-features --config profile.dev.package.es-core.opt-level=0

# `std` has a panic handler of its own, so this cannot compile if anything links it.
rustc - --edition 2024 --crate-type lib --emit metadata --out-dir target/no_std \
    -L target/debug/deps --extern es_designs=target/debug/libes_designs.rlib <<'RUST'
#![no_std]
pub use es_designs::all;

#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    loop {}
}
RUST
