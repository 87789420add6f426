//! The work that no iteration of each engine can avoid, on all cores: matrix products for the native engine, those in single
//! precision and a few eigendecompositions for splitting, and passes over memory for the low-rank engine.

use criterion::{BenchmarkId, Criterion, Throughput};
use faer::linalg::matmul::matmul;
use faer::traits::RealField;
use faer::traits::math_utils::{from_f64, one};
use faer::{Accum, Mat, Par, Side};
use rayon::prelude::*;

fn symmetric<T: RealField>(size: usize) -> Mat<T> {
    Mat::from_fn(size, size, |i, j| from_f64(if i == j { size as f64 } else { ((i * j) as f64).sin() }))
}

/// In flops.
fn product<T: RealField>(criterion: &mut Criterion, size: usize) {
    let (matrix, mut square) = (symmetric::<T>(size), Mat::zeros(size, size));
    let mut group = criterion.benchmark_group("product");
    group.throughput(Throughput::Elements(2 * size.pow(3) as u64));
    group.bench_function(BenchmarkId::new(std::any::type_name::<T>(), size), |bencher| {
        bencher.iter(|| matmul(&mut square, Accum::Replace, &matrix, &matrix, one::<T>(), Par::rayon(0)));
    });
}

fn eigen(criterion: &mut Criterion) {
    for size in [200, 500, 1000] {
        // As in the engine, where threads pay only on the larger ones.
        faer::set_global_parallelism(if size < 400 { Par::Seq } else { Par::rayon(0) });
        let matrix = symmetric::<f64>(size);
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
    product::<f64>(&mut criterion, 1000);
    product::<f32>(&mut criterion, 1000);
    eigen(&mut criterion);
    memory(&mut criterion);
    criterion.final_summary();
}
