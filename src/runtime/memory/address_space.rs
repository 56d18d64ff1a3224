//! The limit on the address space of the process, and what the allocator does with it.
#![allow(unsafe_code)]

/// The limit on this process's address space, as `ulimit -v` sets it.
#[cfg(target_os = "linux")]
pub fn address_limit() -> Option<u64> {
    let mut limit = libc::rlimit64 { rlim_cur: libc::RLIM64_INFINITY, rlim_max: 0 };
    // SAFETY: the call only writes the two numbers of `limit`.
    unsafe { libc::getrlimit64(libc::RLIMIT_AS, &mut limit) };
    Some(limit.rlim_cur).filter(|&bytes| bytes != libc::RLIM64_INFINITY)
}

#[cfg(not(target_os = "linux"))]
pub fn address_limit() -> Option<u64> {
    None
}

/// Under a limit on address space, makes all threads share one heap. Otherwise glibc reserves 64
/// MiB for each thread, or if that fails, maps a page for every allocation. It affects the whole
/// process, so only the command line and the Python package call it. This is not a stable interface.
pub fn share_one_heap_if_limited() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    if address_limit().is_some() {
        // SAFETY: the call sets one number of the allocator, under its lock.
        unsafe { libc::mallopt(libc::M_ARENA_MAX, 1) };
    }
}

/// Returns the pages of freed memory to the system. glibc keeps them, and seldom reuses the room of
/// an aligned buffer for the next one, so a series of jobs can hold several times its budget.
pub fn release_freed_pages() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: the call touches only memory that is free, under the allocator's locks.
    unsafe {
        libc::malloc_trim(0)
    };
}
