//! How much memory this process may still take.

use std::fs::read_to_string;
use std::path::Path;

/// Smaller requests are granted without asking the system, which takes longer than a small solve.
const TRIFLE: f64 = 32e6;

pub(crate) fn fits(bytes: f64) -> bool {
    bytes < TRIFLE || bytes <= available()
}

/// The least of what the machine, the control groups and `ulimit -v` leave.
pub(crate) fn available() -> f64 {
    let mut system = sysinfo::System::new();
    system.refresh_memory();
    let machine = Some(system.available_memory() as f64).filter(|&bytes| bytes > 0.0);
    let groups = read_to_string("/proc/self/cgroup")
        .ok()
        .and_then(|groups| in_groups(&groups, Path::new("/sys/fs/cgroup")));
    [machine, groups, in_address_space()].into_iter().flatten().fold(f64::INFINITY, f64::min).max(0.0)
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
        let (root, limit, used) = match controllers {
            "" => (root.to_owned(), "memory.max", "anon "),
            "memory" => (root.join("memory"), "memory.limit_in_bytes", "total_rss "),
            _ => return None,
        };
        let folders = Path::new(group.trim_start_matches('/')).ancestors().map(|group| root.join(group));
        let room = |folder: std::path::PathBuf| {
            Some(field(folder.join(limit), "")? - field(folder.join("memory.stat"), used).unwrap_or(0.0))
        };
        folders.filter_map(room).reduce(f64::min)
    });
    room.reduce(f64::min)
}

fn in_address_space() -> Option<f64> {
    // Each thread reserves a stack and an arena of the allocator, which count against this limit.
    let threads = std::thread::available_parallelism().map_or(1, usize::from) as f64;
    Some(
        field("/proc/self/limits", "Max address space")?
            - 1024.0 * field("/proc/self/status", "VmSize:")?
            - 70e6 * threads,
    )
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
        write("memory/memory.limit_in_bytes", "500\n");
        assert_eq!(in_groups("5:cpu:/x\n4:memory:/docker/x\n", root.path()), Some(500.0));
    }
}
