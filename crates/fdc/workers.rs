//! Threads for many solves at once.
//!
//! They are not rayon's, where a solve that waits for help would take up another solve, and be timed with it.
//! Nothing would then bound the number that are under way, or their memory.

/// Runs `work` on the calling thread and on others, up to so many in all, and gives what each returned.
pub(crate) fn together<T: Send>(threads: usize, work: impl Fn() -> T + Sync) -> Vec<T> {
    // A caller that has a pool of its own means to keep off the global one, which a `fork` leaves without threads.
    let has_pool = rayon::current_thread_index().is_some();
    spread(threads, &work, || if has_pool { alone(&work) } else { work() })
}

/// The calling thread runs `lead`, and each of the others `help`.
fn spread<T: Send>(threads: usize, lead: impl Fn() -> T, help: impl Fn() -> T + Sync) -> Vec<T> {
    std::thread::scope(|scope| {
        let helpers =
            (1..threads).filter_map(|_| std::thread::Builder::new().spawn_scoped(scope, &help).ok());
        let (helpers, own): (Vec<_>, _) = (helpers.collect(), lead());
        let joined = helpers
            .into_iter()
            .map(|helper| helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        joined.chain([own]).collect()
    })
}

/// Runs `work` with one thread for all of its parallel parts.
fn alone<T: Send>(work: &(impl Fn() -> T + Sync)) -> T {
    rayon::ThreadPoolBuilder::new().num_threads(1).build().map_or_else(|_| work(), |pool| pool.install(work))
}

/// Does a job for each item on up to so many threads, and gives the results in order.
///
/// Each job has one thread to itself, so its sums, and their rounding, do not depend on the number of cores.
pub(crate) fn each<I: Sync, T: Send>(threads: usize, items: &[I], job: impl Fn(&I) -> T + Sync) -> Vec<T> {
    // Under `ulimit`, there is room for no threads but those that there are.
    if crate::threads_under_cap().is_some() {
        return items.iter().map(job).collect();
    }
    let next = std::sync::atomic::AtomicUsize::new(0);
    let take =
        || Some(next.fetch_add(1, std::sync::atomic::Ordering::Relaxed)).filter(|&place| place < items.len());
    let work = || Vec::from_iter(std::iter::from_fn(take).map(|place| (place, job(&items[place]))));
    let mut done: Vec<_> =
        spread(threads.min(items.len()), || alone(&work), || alone(&work)).into_iter().flatten().collect();
    done.sort_by_key(|result| result.0);
    done.into_iter().map(|result| result.1).collect()
}
