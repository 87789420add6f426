//! The work that no iteration of each engine can avoid, on all cores: a dense Cholesky factorisation for the native
//! engine, an eigendecomposition for splitting, and passes over memory for the low-rank engine.

use criterion::{BatchSize, BenchmarkId, Criterion, SamplingMode, Throughput};
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::llt::factor::{cholesky_in_place, cholesky_in_place_scratch};
use faer::{Mat, Par, Side};
use rayon::prelude::*;

fn factorise(matrix: &mut Mat<f64>) {
    let (par, params) = (Par::rayon(0), Default::default());
    let mut scratch = MemBuffer::new(cholesky_in_place_scratch::<f64>(matrix.nrows(), par, params));
    cholesky_in_place(matrix.as_mut(), Default::default(), par, MemStack::new(&mut scratch), params)
        .expect("the diagonal dominates");
}

fn symmetric(size: usize) -> Mat<f64> {
    Mat::from_fn(size, size, |i, j| if i == j { size as f64 } else { ((i * j) as f64).sin() })
}

/// In flops.
fn cholesky(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("cholesky");
    group.sampling_mode(SamplingMode::Flat);
    for size in [1000usize, 2000, 4000] {
        let matrix = symmetric(size);
        group.throughput(Throughput::Elements(size.pow(3) as u64 / 3));
        group.bench_function(BenchmarkId::from_parameter(size), |bencher| {
            bencher.iter_batched_ref(|| matrix.clone(), factorise, BatchSize::PerIteration);
        });
    }
}

fn eigen(criterion: &mut Criterion) {
    for size in [200, 500, 1000] {
        // As in the engine, where threads pay only on the larger ones.
        faer::set_global_parallelism(if size < 400 { Par::Seq } else { Par::rayon(0) });
        let matrix = symmetric(size);
        criterion.bench_function(&format!("eigen/{size}"), |bencher| {
            bencher.iter(|| matrix.self_adjoint_eigen(Side::Lower))
        });
    }
}

/// y += a·x on vectors far past the caches, in bytes read and written.
fn memory(criterion: &mut Criterion) {
    const LENGTH: usize = 1 << 24;
    let (x, mut y) = (vec![1.0f64; LENGTH], vec![2.0f64; LENGTH]);
    let add = |(y, x): (&mut [f64], &[f64])| y.iter_mut().zip(x).for_each(|(y, x)| *y += 0.5 * x);
    criterion
        .benchmark_group("memory")
        .throughput(Throughput::BytesDecimal(24 * LENGTH as u64))
        .bench_function("add", |bencher| {
            bencher.iter(|| y.par_chunks_mut(1 << 16).zip(x.par_chunks(1 << 16)).for_each(add));
        });
}

fn main() {
    let mut criterion = Criterion::default().sample_size(10).configure_from_args();
    cholesky(&mut criterion);
    eigen(&mut criterion);
    memory(&mut criterion);
    criterion.final_summary();
}
