//! How much memory this process may still take.

use std::fs::read_to_string;
use std::path::Path;
use std::sync::LazyLock;

/// Smaller requests are granted without asking the system, which takes longer than a small solve.
const TRIFLE: f64 = 32e6;

static CAP: LazyLock<Option<Cap>> = LazyLock::new(Cap::find);

/// Whether so many more bytes may be taken.
pub(crate) fn fits(bytes: f64) -> bool {
    (bytes < TRIFLE && CAP.is_none()) || bytes <= available()
}

/// The least of what the machine, the control groups and `ulimit` leave.
pub(crate) fn available() -> f64 {
    let mut system = sysinfo::System::new();
    system.refresh_memory();
    let machine = Some(system.available_memory() as f64).filter(|&bytes| bytes > 0.0);
    let groups = read_to_string("/proc/self/cgroup")
        .ok()
        .and_then(|groups| in_groups(&groups, Path::new("/sys/fs/cgroup")));
    let capped = CAP.as_ref().map(|cap| cap.room(rayon::current_num_threads()));
    [machine, groups, capped].into_iter().flatten().fold(f64::INFINITY, f64::min).max(0.0)
}

/// Under `ulimit`: how many threads leave half of the room for the work. It may be 0.
#[doc(hidden)]
pub fn threads_under_cap() -> Option<usize> {
    CAP.as_ref().map(|cap| (cap.room(0) / 2.0 / (cap.per_thread + 2.0 * cap.kernels)) as usize)
}

/// The number after `key` on a line of a file.
fn field(path: impl AsRef<Path>, key: &str) -> Option<f64> {
    read_to_string(path)
        .ok()?
        .lines()
        .find_map(|line| line.strip_prefix(key)?.split_whitespace().next()?.parse().ok())
}

/// Slurm and systemd set limits on groups below the root, and the page cache can be reclaimed.
/// sysinfo's figure for control groups allows for neither.
fn in_groups(membership: &str, root: &Path) -> Option<f64> {
    let room = membership.lines().filter_map(|line| {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        // Past `memory.high` a process is not killed, but is throttled until it all but stops.
        let (root, limits, used) = match controllers {
            "" => (root.to_owned(), &["memory.max", "memory.high"][..], "anon "),
            "memory" => (root.join("memory"), &["memory.limit_in_bytes"][..], "total_rss "),
            _ => return None,
        };
        let folders = Path::new(group.trim_start_matches('/')).ancestors().map(|group| root.join(group));
        let room = |folder: std::path::PathBuf| {
            let limit = limits.iter().filter_map(|name| field(folder.join(name), "")).reduce(f64::min)?;
            Some(limit - field(folder.join("memory.stat"), used).unwrap_or(0.0))
        };
        folders.filter_map(room).reduce(f64::min)
    });
    room.reduce(f64::min)
}

/// `ulimit -v` and `ulimit -d` count memory that is reserved and never used, and each thread reserves much.
struct Cap {
    /// What was left before any of that, and with nothing resident.
    bytes: f64,
    /// A stack, and an arena of the allocator.
    per_thread: f64,
    /// The matrix kernels take twice the last cache, and that again on a thread that helps another.
    kernels: f64,
}

fn status(key: &str) -> Option<f64> {
    field("/proc/self/status", key).map(|kilobytes| 1024.0 * kilobytes)
}

impl Cap {
    fn find() -> Option<Self> {
        let left =
            |(limit, used)| Some(field("/proc/self/limits", limit)? - status(used)? + status("VmRSS:")?);
        let bytes = [("Max address space", "VmSize:"), ("Max data size", "VmData:")]
            .into_iter()
            .filter_map(left)
            .reduce(f64::min)?;
        let cache = read_to_string("/sys/devices/system/cpu/cpu0/cache/index3/size").ok();
        let kilobytes = cache.and_then(|size| size.trim().strip_suffix('K')?.parse().ok()).unwrap_or(32768.0);
        Some(Self { bytes, per_thread: 70e6, kernels: 2048.0 * kilobytes })
    }

    fn room(&self, threads: usize) -> f64 {
        let reserved = match threads {
            0 => 0.0,
            1 => self.kernels,
            _ => self.kernels + threads as f64 * (self.per_thread + 2.0 * self.kernels),
        };
        self.bytes - reserved - status("VmRSS:").unwrap_or(0.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tightest_enclosing_group_decides() {
        let root = tempfile::tempdir().unwrap();
        let write = |name: &str, text: &str| {
            std::fs::create_dir_all(root.path().join(name).parent().unwrap()).unwrap();
            std::fs::write(root.path().join(name), text).unwrap();
        };
        write("job/step/memory.max", "max\n");
        assert_eq!(in_groups("0::/job/step\n", root.path()), None);
        write("job/memory.max", "1000\n");
        write("job/memory.stat", "file 600\nanon 300\n");
        assert_eq!(in_groups("0::/job/step\n", root.path()), Some(700.0));
        write("job/step/memory.high", "600\n");
        assert_eq!(in_groups("0::/job/step\n", root.path()), Some(600.0));
        write("memory/memory.limit_in_bytes", "500\n");
        assert_eq!(in_groups("5:cpu:/x\n4:memory:/docker/x\n", root.path()), Some(500.0));
    }
}
