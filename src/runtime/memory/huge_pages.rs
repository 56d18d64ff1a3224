//! Huge pages for large arrays. With 4 KiB pages, the page faults cost as much as the arithmetic.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::ptr::null_mut;

const HUGE_PAGE: usize = 2 << 20;

/// Asks the kernel for huge pages, in the aligned part of an allocation of this many `bytes`.
pub fn advise(start: *mut u8, bytes: usize) {
    let skipped = start.addr().wrapping_neg() % HUGE_PAGE;
    let len = bytes.saturating_sub(skipped) / HUGE_PAGE * HUGE_PAGE;
    if len > 0 {
        // SAFETY: this advice changes no content, wherever it points. If the kernel declines it,
        // the pages are merely small.
        unsafe { libc::madvise(start.wrapping_add(skipped).cast(), len, libc::MADV_HUGEPAGE) };
    }
}

/// An allocator that starts each large array at a huge page. The system's leaves 2 MiB of every
/// array in small pages, which is a sixth of a whole command at n = 20.
///
/// It returns memory to the kernel at once, so it suits a program that runs one job. This is not a
/// stable interface.
pub struct HugePageAllocator;

fn is_large(layout: Layout) -> bool {
    layout.size() >= HUGE_PAGE && layout.align() <= 4096
}

/// The bytes that are mapped for a large array. Linux aligns a mapping of whole huge pages.
fn mapped(size: usize) -> usize {
    size.next_multiple_of(HUGE_PAGE)
}

fn or_null(address: *mut libc::c_void) -> *mut u8 {
    if address == libc::MAP_FAILED { null_mut() } else { address.cast() }
}

// SAFETY: a layout decides alone whether its block is the system's or a mapping. A mapping is new,
// zeroed memory of at least the layout's size, and aligned to a page, which is enough.
unsafe impl GlobalAlloc for HugePageAllocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promises are passed on.
        unsafe { if is_large(layout) { self.alloc_zeroed(layout) } else { System.alloc(layout) } }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        if !is_large(layout) {
            // SAFETY: the caller's promises are passed on.
            return unsafe { System.alloc_zeroed(layout) };
        }
        let access = libc::PROT_READ | libc::PROT_WRITE;
        let kind = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS;
        // SAFETY: the kernel picks an address that is not in use.
        or_null(unsafe { libc::mmap(null_mut(), mapped(layout.size()), access, kind, -1, 0) })
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the block came from the allocator that its layout selects, with this length.
        unsafe {
            if is_large(layout) {
                libc::munmap(block.cast(), mapped(layout.size()));
            } else {
                System.dealloc(block, layout);
            }
        }
    }

    unsafe fn realloc(&self, block: *mut u8, old: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller promises that `size` makes a valid layout, and that the block came
        // from this allocator with the layout `old`. A copy fits both blocks, which do not overlap.
        unsafe {
            let new = Layout::from_size_align_unchecked(size, old.align());
            if !is_large(old) && !is_large(new) {
                return System.realloc(block, old, size);
            }
            if is_large(old) && is_large(new) {
                let lengths = [mapped(old.size()), mapped(size)];
                let moved =
                    libc::mremap(block.cast(), lengths[0], lengths[1], libc::MREMAP_MAYMOVE);
                // This fails if advice has split the mapping. A copy still works then.
                if moved != libc::MAP_FAILED {
                    return moved.cast();
                }
            }
            let copy = self.alloc(new);
            if !copy.is_null() {
                copy.copy_from_nonoverlapping(block, old.size().min(size));
                self.dealloc(block, old);
            }
            copy
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn contents_survive_growing_and_shrinking_across_the_threshold() {
        let layout = |size| Layout::from_size_align(size, 8).unwrap();
        let sizes =
            [100, HUGE_PAGE - 1, HUGE_PAGE, 2 * HUGE_PAGE + 1, 5 * HUGE_PAGE, HUGE_PAGE, 50];
        // SAFETY: each access is within the block's current size.
        unsafe {
            let mut block = HugePageAllocator.alloc_zeroed(layout(sizes[0]));
            assert_eq!(*block.add(99), 0);
            for (step, pair) in (1..).zip(sizes.windows(2)) {
                let last = pair[0].min(pair[1]) - 1;
                block.write_bytes(step, pair[0]);
                advise(block, pair[0]);
                block = HugePageAllocator.realloc(block, layout(pair[0]), pair[1]);
                assert_eq!([*block, *block.add(last)], [step; 2]);
            }
            HugePageAllocator.dealloc(block, layout(50));
        }
    }
}
