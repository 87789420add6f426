//! The command's threads, and the memory that they reserve.

/// One a core, or fewer under `ulimit`, since each reserves memory of its own.
pub(crate) fn threads() -> usize {
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    fdc::threads_under_cap().map_or(cores, |threads| threads.clamp(1, cores))
}

/// Has all threads allocate from one heap, so that the proof can reuse what the engine has freed. It suits one solve at a time.
#[allow(unsafe_code, reason = "the standard library has no call that tunes C's allocator")]
pub(crate) fn share_heap() {
    // SAFETY: it takes no pointer, and glibc locks its heap for it.
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    unsafe {
        libc::mallopt(libc::M_ARENA_MAX, 1);
    }
}

/// Starts the pool. Under `ulimit` it has no more threads than fit.
pub(crate) fn start_threads() {
    if fdc::threads_under_cap().is_none() {
        // Without this thread, the same is done when it is first needed.
        _ = std::thread::Builder::new().spawn(warm_up);
    } else {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads());
        // It fails only if there is a pool already, which will then do.
        _ = if threads() > 1 { pool } else { pool.use_current_thread() }.build_global();
    }
}

/// The pool and the matrix kernels each ask the system about the processor, which takes half as long as a small solve. So
/// that is done while the graph is read.
fn warm_up() {
    rayon::current_num_threads();
    let (factor, mut product) = (faer::Mat::<f64>::zeros(20, 20), faer::Mat::zeros(20, 20));
    faer::linalg::matmul::matmul(&mut product, faer::Accum::Replace, &factor, &factor, 1.0, faer::Par::Seq);
}
