//! A co-simulation step, beside a bare round trip over two `bounded(1)` channels, on an idle
//! machine and on one whose every core is busy.
#![allow(missing_docs, reason = "criterion's macros")]

use criterion::{Criterion, criterion_group, criterion_main};
use crossbeam_channel::bounded;
use es_connect::{Stop, Threaded};
use es_core::Plant;
use std::hint::black_box;
use std::thread;
use std::time::Duration;

fn idle_and_busy(criterion: &mut Criterion) {
    round_trips(criterion, "cosim");
    let done = Stop::default();
    thread::scope(|scope| {
        for _ in 0..thread::available_parallelism().map_or(1, usize::from) {
            scope.spawn(|| while !done.requested() {});
        }
        round_trips(criterion, "cosim, busy");
        done.request();
    });
}

fn round_trips(criterion: &mut Criterion, name: &str) {
    let mut group = criterion.benchmark_group(name);

    let (ask, asked) = bounded::<f64>(1);
    let (answer, answered) = bounded(1);
    let echo = thread::spawn(move || asked.iter().try_for_each(|x| answer.send(x)));
    group.bench_function("bare round trip", |bencher| {
        bencher.iter(|| {
            ask.send(black_box(1.0)).unwrap();
            answered.recv().unwrap()
        });
    });
    drop(ask);
    echo.join().unwrap().unwrap();

    let plant = es_plants::builtin("l1", &[], 2).unwrap();
    let timeout = Some(Duration::from_secs(30));
    let mut plant = Threaded::spawn(plant, timeout, &Stop::default()).unwrap();
    group.bench_function("threaded step", |bencher| {
        bencher.iter(|| plant.step(0.0, 1.0, black_box(&[1.0, 2.0])).unwrap()[0]);
    });
    group.finish();
}

criterion_group!(benches, idle_and_busy);
criterion_main!(benches);
