//! Stable sorts by a number.
//!
//! `sort_by_key` compiles a whole sorting algorithm for each closure. These sort the keys instead,
//! so all their callers share one copy. The keys take up to 16 bytes an item during the call,
//! outside the budget. What a job reserves for each vertex or set must cover that.

pub fn smallest_first<T>(items: &mut [T], key: impl Fn(&T) -> usize) {
    items.sort_by_cached_key(key);
}

pub fn largest_first<T>(items: &mut [T], key: impl Fn(&T) -> usize) {
    smallest_first(items, |item| usize::MAX - key(item));
}
