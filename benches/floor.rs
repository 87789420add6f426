//! The speed of a dense Cholesky factorisation on all cores, in flops: the work that no iteration can avoid.

use criterion::{BatchSize, BenchmarkId, Criterion, SamplingMode, Throughput};
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::llt::factor::{cholesky_in_place, cholesky_in_place_scratch};
use faer::{Mat, Par};

fn factorise(matrix: &mut Mat<f64>) {
    let (par, params) = (Par::rayon(0), Default::default());
    let mut scratch = MemBuffer::new(cholesky_in_place_scratch::<f64>(matrix.nrows(), par, params));
    cholesky_in_place(matrix.as_mut(), Default::default(), par, MemStack::new(&mut scratch), params)
        .expect("the diagonal dominates");
}

fn main() {
    let mut criterion = Criterion::default().sample_size(10).configure_from_args();
    let mut group = criterion.benchmark_group("cholesky");
    group.sampling_mode(SamplingMode::Flat);
    for size in [1000usize, 2000, 4000] {
        let matrix =
            Mat::from_fn(size, size, |i, j| if i == j { size as f64 } else { ((i * j) as f64).sin() });
        group.throughput(Throughput::Elements(size.pow(3) as u64 / 3));
        group.bench_function(BenchmarkId::from_parameter(size), |bencher| {
            bencher.iter_batched_ref(|| matrix.clone(), factorise, BatchSize::PerIteration);
        });
    }
    group.finish();
    criterion.final_summary();
}
