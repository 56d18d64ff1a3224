//! Asks the operating system how much memory is available.

use std::fs;
use std::path::Path;

use super::address_space::address_limit;
use crate::error::{Error, Result};

/// Fails unless the system would grant `needed` bytes now. It guards allocations that cannot
/// fail gracefully themselves, such as those inside big integers.
pub fn probe(needed: u128) -> Result<()> {
    let mut room = Vec::<u8>::new();
    let granted = usize::try_from(needed).is_ok_and(|len| room.try_reserve_exact(len).is_ok());
    // Keeps the optimizer from removing an allocation that nothing uses.
    std::hint::black_box(&mut room);
    if granted { Ok(()) } else { Err(Error::OutOfMemory { needed, available: None }) }
}

/// The bytes that a job can take now, and so the default of
/// [`Backend::with_max_memory`](crate::Backend::with_max_memory): what Linux reports as available,
/// or less if a control group of this process or a limit on its address space leaves less. `None`
/// where the system does not tell.
///
/// Linux grants more than it has and kills the process later, so an allocation proves little there.
pub fn available_memory() -> Option<u64> {
    let left = address_limit().map(|limit| {
        let used = field(&text(Path::new("/proc/self/status")), "VmSize:").unwrap_or(0) * 1024;
        // The rest is for stacks, and for the gaps that the allocator leaves.
        limit.saturating_sub(used + (1 << 20)) / 4 * 3
    });
    available_under(Path::new("/")).into_iter().chain(left).min()
}

fn available_under(root: &Path) -> Option<u64> {
    let machine = text(&root.join("proc/meminfo"));
    let bytes = |key| field(&machine, key)?.checked_mul(1024);
    let total = bytes("MemTotal:").unwrap_or(u64::MAX);
    let groups = text(&root.join("proc/self/cgroup"));
    groups
        .lines()
        .filter_map(|line| left_in_group(root, line, total))
        .chain(bytes("MemAvailable:"))
        .min()
}

/// The free memory of the control group on this `line` of `/proc/self/cgroup`: the minimum over the
/// group and its ancestors. The kernel counts the page cache as used, but can reclaim it, so here
/// it counts as free.
///
/// The kernel is slow to gather these figures, so a limit above the machine's `total` is skipped.
fn left_in_group(root: &Path, line: &str, total: u64) -> Option<u64> {
    let (controllers, path) = line.split_once(':')?.1.split_once(':')?;
    // Above `memory.high` a job is not killed, but throttled until it barely moves.
    let (mount, limits, usage, caches): (_, &[_], _, _) = match controllers {
        "" => {
            ("", &["memory.max", "memory.high"], "memory.current", ["active_file", "inactive_file"])
        }
        _ if controllers.split(',').any(|name| name == "memory") => (
            controllers,
            &["memory.limit_in_bytes"],
            "memory.usage_in_bytes",
            ["total_active_file", "total_inactive_file"],
        ),
        _ => return None,
    };
    let left = |group: &Path| {
        let folder = root.join("sys/fs/cgroup").join(mount).join(group);
        let number = |name| text(&folder.join(name)).trim().parse::<u64>().ok();
        let limit =
            limits.iter().copied().filter_map(number).min().filter(|&limit| limit < total)?;
        let statistics = text(&folder.join("memory.stat"));
        let cache: u64 = caches.iter().filter_map(|key| field(&statistics, key)).sum();
        Some(limit.saturating_sub(number(usage).unwrap_or(0).saturating_sub(cache)))
    };
    Path::new(path.trim_start_matches('/')).ancestors().filter_map(left).min()
}

/// The contents of a kernel file, or nothing if there is none.
fn text(path: &Path) -> String {
    fs::read_to_string(path).unwrap_or_default()
}

/// The number after `key` in a kernel file with one `key value` pair on each line.
fn field(table: &str, key: &str) -> Option<u64> {
    let mut rows = table.lines().map(str::split_whitespace);
    rows.find_map(|mut words| {
        words.next().filter(|word| *word == key).and(words.next())?.parse().ok()
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn available_with(files: &[(&str, &str)]) -> Option<u64> {
        let root = tempfile::tempdir().unwrap();
        for (name, text) in files {
            fs::create_dir_all(root.path().join(name).parent().unwrap()).unwrap();
            fs::write(root.path().join(name), text).unwrap();
        }
        available_under(root.path())
    }

    #[test]
    fn available_memory_is_the_tightest_limit_of_the_control_groups() {
        let machine = ("proc/meminfo", "MemTotal: 99 kB\nMemAvailable: 10 kB\n");
        assert_eq!([available_with(&[]), available_with(&[machine])], [None, Some(10_240)]);
        let unified = [
            machine,
            ("proc/self/cgroup", "0::/slurm/job/step\n"),
            ("sys/fs/cgroup/slurm/job/step/memory.max", "max\n"),
            ("sys/fs/cgroup/slurm/job/memory.max", "5000\n"),
            ("sys/fs/cgroup/slurm/job/memory.current", "3000\n"),
            (
                "sys/fs/cgroup/slurm/job/memory.stat",
                "anon 1000\nactive_file 500\ninactive_file 1500\n",
            ),
            ("sys/fs/cgroup/other/memory.max", "1\n"),
        ];
        assert_eq!(available_with(&unified), Some(4000));
        for (high, left) in [("max\n", 4000), ("4500\n", 3500), ("6000\n", 4000)] {
            let throttled = [("sys/fs/cgroup/slurm/job/memory.high", high)];
            assert_eq!(available_with(&[&unified[..], &throttled].concat()), Some(left));
        }
        let legacy = [
            ("proc/self/cgroup", "5:cpu:/a\n4:memory:/job\n"),
            ("sys/fs/cgroup/memory/job/memory.limit_in_bytes", "700\n"),
            ("sys/fs/cgroup/memory/job/memory.usage_in_bytes", "100\n"),
        ];
        assert_eq!(available_with(&legacy), Some(600));
        assert_eq!(available_with(&[&legacy[..], &[machine]].concat()), Some(600));
    }
}
