//! From bytes of memory to the size of a segment.

use std::{env, fs, hint, num::NonZero, path::Path, thread};

use septet_processor::trace::Capacity;

use super::ProveError;
use crate::table::Cache;

/// Below this the range checker's table would be the tallest, and little more would be saved.
const LEAST_LOG_HEIGHT: u8 = 14;

/// The code, the threads and the range checker.
const FIXED_BYTES: u64 = 48 << 20;

/// The least budget, which the first release accepted too.
const LEAST_BYTES: u64 = FIXED_BYTES + (1850 << LEAST_LOG_HEIGHT);

/// The address space that glibc's allocator reserves for each thread.
const ARENA_BYTES: u64 = if cfg!(target_env = "gnu") { 64 << 20 } else { 0 };

/// The memory for columns: what a segment must have, and what only saves time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Budget {
    words: usize,
    /// Whether the user has granted it.
    is_explicit: bool,
}

impl Budget {
    /// What segments of this size need.
    pub fn least(capacity: Capacity) -> Self {
        Self::of(bytes_needed(capacity), false)
    }

    fn of(bytes: u64, is_explicit: bool) -> Self {
        let words = usize::try_from(bytes.saturating_sub(FIXED_BYTES) / 8).unwrap_or(usize::MAX);
        Self { words, is_explicit }
    }

    /// The cache beside tables that need so many words each, and whether they must take turns.
    pub fn share(self, tables: &[usize]) -> (Cache, bool) {
        let needed: usize = tables.iter().sum();
        let Some(spare) = self.words.checked_sub(needed) else { return (Cache::default(), true) };
        // In a virtual machine, fresh memory takes longer than the transform that it saves. So
        // only memory that the user grants is spent on it: on the rows and two cosets.
        (Cache::new(if self.is_explicit { spare } else { 0 }, 2), false)
    }

    /// The most that the first pass may leave on disk for the second, which the system will keep
    /// in memory if it can.
    pub fn bytes_on_disk(self) -> u64 {
        (self.words as u64).saturating_mul(8)
    }
}

/// The most memory that proving segments of this size takes. That is in the cubic field, to which
/// any long run may turn after it has been cut.
fn bytes_needed(capacity: Capacity) -> u64 {
    FIXED_BYTES + capacity.height() as u64 * 2300
}

/// The same in mapped bytes, touched or not. A large buffer maps 2 MB more than it uses, and a
/// table has up to 128 of them.
fn mapping_needed(capacity: Capacity) -> u64 {
    let bytes = bytes_needed(capacity);
    bytes + ((bytes - FIXED_BYTES) / 2).min(128 * (2 << 20))
}

/// The largest segments that fit `budget`, or else the memory that is free, and that also fit the
/// limits of the process. Only an explicit budget is spent beyond what the largest segments need.
pub fn divide(budget: Option<u64>) -> Result<(Capacity, Budget), ProveError> {
    let all: Vec<Capacity> = (LEAST_LOG_HEIGHT..).map_while(Capacity::of).collect();
    if budget.is_some_and(|bytes| bytes < LEAST_BYTES) {
        return Err(ProveError::Budget { least: LEAST_BYTES });
    }
    let bytes = budget.or_else(free_memory).unwrap_or(u64::MAX);
    let room = room_to_map(mapping_needed(all[0]))?;
    let fits = |&size: &Capacity| bytes_needed(size) <= bytes && mapping_needed(size) <= room;
    let capacity = all.iter().copied().rfind(fits).unwrap_or(all[0]);
    let granted = budget.filter(|_| room == u64::MAX).map(|bytes| Budget::of(bytes, true));
    Ok((capacity, granted.unwrap_or(Budget::least(capacity))))
}

/// The bytes that `ulimit -v` and `ulimit -d` leave to map, where Linux tells. Fails if they leave
/// fewer than `least`, with the limit that would do.
fn room_to_map(least: u64) -> Result<u64, ProveError> {
    let status = |name| field(Path::new("/proc/self/status"), name).unwrap_or(0);
    let mut room = u64::MAX;
    // Each limit, what counts against it, and how much of an arena does.
    let limits = [("Max address space", "VmSize:", ARENA_BYTES), ("Max data size", "VmData:", 0)];
    let limits = limits.into_iter().filter_map(|(name, usage, arena)| {
        Some((field(Path::new("/proc/self/limits"), name)?, usage, arena))
    });
    let limits: Vec<_> = limits.collect();
    for &(limit, usage, arena) in &limits {
        let threads = (pool_size() + 1).saturating_sub(status("Threads:"));
        // One arena is spare, for a thread that outgrows its first.
        let taken = threads.saturating_mul(stack_bytes().saturating_add(arena));
        let taken = taken.saturating_add((status(usage) << 10) + arena);
        if limit.saturating_sub(taken) < least {
            // The usage varies a little from run to run.
            return Err(ProveError::Budget { least: taken.saturating_add(least + (1 << 20)) });
        }
        room = room.min(limit - taken);
    }
    for (limit, usage, arena) in limits {
        // Some running threads may not have been the pool's, so start it and look again.
        rayon::broadcast(|_| drop(hint::black_box(Box::new(0u8))));
        room = room.min(limit.saturating_sub((status(usage) << 10) + arena));
    }
    Ok(room)
}

/// How many threads will prove. Asking rayon would start them, which may be what does not fit.
fn pool_size() -> u64 {
    if rayon::current_thread_index().is_some() {
        return rayon::current_num_threads() as u64;
    }
    let chosen = env::var("RAYON_NUM_THREADS").ok().and_then(|count| count.parse().ok());
    let threads = chosen.or_else(|| thread::available_parallelism().ok());
    threads.map_or(1, NonZero::get).min(rayon::max_num_threads()) as u64
}

/// What a new thread maps for its stacks and guard pages.
fn stack_bytes() -> u64 {
    let chosen = env::var("RUST_MIN_STACK").ok().and_then(|bytes| bytes.parse().ok());
    chosen.unwrap_or(2u64 << 20).saturating_add(256 << 10)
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
        let Err(ProveError::Budget { least }) = divide(Some(0)) else { panic!() };
        assert!(divide(Some(least - 1)).is_err());
        assert_eq!(divide(Some(least)).unwrap().0.height(), 1 << 14);
        assert_eq!(divide(Some(u64::MAX)).unwrap().0, Capacity::FULL);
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
