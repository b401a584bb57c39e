//! Times two sides in turns, inside one criterion benchmark.

use criterion::{Bencher, Criterion};
use pf_benches::median;
use std::hint::black_box;
use std::time::{Duration, Instant};

fn time<T>(runs: u64, run: &mut impl FnMut() -> T) -> Duration {
    let start = Instant::now();
    (0..runs).for_each(|_| drop(black_box(run())));
    start.elapsed()
}

/// Criterion reports the time of `ours`. Each sample also times `theirs`, and the median ratio is printed.
pub fn pair<A, B>(criterion: &mut Criterion, name: &str, mut ours: impl FnMut() -> A, mut theirs: impl FnMut() -> B) {
    let mut ratios: Vec<f64> = Vec::new();
    criterion.bench_function(name, |bencher: &mut Bencher<'_>| {
        bencher.iter_custom(|runs: u64| {
            // Each side goes first once, so that neither always finds a warm cache.
            let first: Duration = time(runs, &mut ours);
            let other: Duration = time(runs, &mut theirs) + time(runs, &mut theirs);
            let own: Duration = first + time(runs, &mut ours);
            ratios.push(own.div_duration_f64(other));
            own / 2
        });
    });
    if !ratios.is_empty() {
        // The first samples are criterion's warm-up, and can be shorter than the clock resolves.
        println!("{name}: {:.2}x the time\n", median(ratios.split_off(ratios.len().saturating_sub(crate::SAMPLES))));
    }
}
