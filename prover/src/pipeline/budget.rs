//! From bytes of memory to the size of a segment.

use std::{fs, path::Path};

use septet_air::ProofOptions;
use septet_processor::trace::Capacity;

use super::ProveError;

/// Below this the range checker's table would be the tallest, and little more would be saved.
const LEAST_LOG_HEIGHT: u8 = 14;

/// The code, the threads and the range checker.
const FIXED_BYTES: u64 = 48 << 20;

/// The most memory that proving segments of this size takes.
fn bytes_needed(capacity: Capacity, options: ProofOptions) -> u64 {
    let bytes_per_row = if options.extension_degree() == 2 { 1850 } else { 2300 };
    FIXED_BYTES + capacity.height() as u64 * bytes_per_row
}

/// The largest segments that fit `budget`, or else the memory that is free.
pub fn capacity(budget: Option<u64>, options: ProofOptions) -> Result<Capacity, ProveError> {
    let all: Vec<Capacity> = (LEAST_LOG_HEIGHT..).map_while(Capacity::of).collect();
    let bytes = budget.or_else(free_memory).unwrap_or(u64::MAX);
    match (all.iter().rfind(|&&size| bytes_needed(size, options) <= bytes), budget) {
        (Some(&largest), _) => Ok(largest),
        (None, None) => Ok(all[0]),
        (None, Some(_)) => Err(ProveError::Budget { least: bytes_needed(all[0], options) }),
    }
}

/// What the machine and each container around this process have free, where Linux tells.
fn free_memory() -> Option<u64> {
    let machine =
        field(Path::new("/proc/meminfo"), "MemAvailable:").map(|kilobytes| kilobytes << 10);
    let groups = fs::read_to_string("/proc/self/cgroup").unwrap_or_default();
    machine.into_iter().chain(free_in_groups(Path::new("/sys/fs/cgroup"), &groups)).min()
}

/// The least that is free in the control groups that `groups` lists, and in those above them.
fn free_in_groups(root: &Path, groups: &str) -> Option<u64> {
    let free = |line: &str| {
        let (controllers, path) = line.split_once(':')?.1.split_once(":/")?;
        let (root, [limit, usage, cache]) = match controllers {
            "" => (root.to_owned(), ["memory.max", "memory.current", "inactive_file"]),
            "memory" => (
                root.join("memory"),
                ["memory.limit_in_bytes", "memory.usage_in_bytes", "total_inactive_file"],
            ),
            _ => return None,
        };
        let free = |group: &Path| {
            let folder = root.join(group);
            let cache = field(&folder.join("memory.stat"), cache).unwrap_or(0);
            let used = field(&folder.join(usage), "")?.saturating_sub(cache);
            Some(field(&folder.join(limit), "")?.saturating_sub(used))
        };
        Path::new(path).ancestors().filter_map(free).min()
    };
    groups.lines().filter_map(free).min()
}

/// The number after `name` at the start of a line.
fn field(file: &Path, name: &str) -> Option<u64> {
    let text = fs::read_to_string(file).ok()?;
    text.lines().find_map(|line| line.strip_prefix(name)?.split_whitespace().next()?.parse().ok())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_least_budget_that_is_named_is_accepted() {
        for options in ProofOptions::all() {
            let Err(ProveError::Budget { least }) = capacity(Some(0), options) else { panic!() };
            assert!(capacity(Some(least - 1), options).is_err());
            assert_eq!(capacity(Some(least), options).unwrap().height(), 1 << 14);
            assert_eq!(capacity(Some(u64::MAX), options).unwrap(), Capacity::FULL);
        }
    }

    #[test]
    fn the_tightest_container_counts_and_its_cache_is_free() {
        let root = tempfile::tempdir().unwrap();
        fs::create_dir_all(root.path().join("outer/inner")).unwrap();
        for (name, text) in [
            ("outer/memory.max", "1000\n"),
            ("outer/memory.current", "700\n"),
            ("outer/memory.stat", "anon 500\ninactive_file 200\n"),
            ("outer/inner/memory.max", "max\n"),
            ("outer/inner/memory.current", "100\n"),
        ] {
            fs::write(root.path().join(name), text).unwrap();
        }
        assert_eq!(free_in_groups(root.path(), "0::/outer/inner\n"), Some(500));
        assert_eq!(free_in_groups(root.path(), "0::/\n"), None);
    }
}
