//! Large arrays, and how much room there is for them.

use std::{fs::read_to_string, sync::LazyLock};

use rayon::prelude::*;

/// An array of zeros. Its pages cost nothing until they are written.
pub(crate) fn zeros<T: bytemuck::Zeroable + Clone>(length: usize) -> Vec<T> {
    let mut array = bytemuck::zeroed_vec(length);
    prefer_large_pages(&mut array);
    array
}

/// An empty array with room for so many entries. Its pages cost nothing until they are written.
pub(crate) fn room_for<T>(length: usize) -> Vec<T> {
    let mut array = Vec::with_capacity(length);
    prefer_large_pages(array.spare_capacity_mut());
    array
}

/// Starts to fetch some entries into the cache, so that they come while other work goes on.
#[inline(always)]
pub(crate) fn prefetch<T>(entries: &[T]) {
    for line in entries.chunks((64 / size_of::<T>()).max(1)) {
        prefetch_at(line.as_ptr());
    }
}

/// The same for one address, which need not be valid.
#[inline(always)]
#[cfg_attr(not(target_arch = "x86_64"), allow(unused_variables))]
pub(crate) fn prefetch_at<T>(address: *const T) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 processor has the instruction. It never faults, and changes nothing that a program can see.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(address.cast());
    }
}

/// An array of parts with these lengths, which are filled in parallel.
pub(crate) fn in_parts<T>(lengths: &[usize], fill: impl Fn(usize, &mut [T]) + Sync) -> Vec<T>
where
    T: bytemuck::Zeroable + Clone + Send,
{
    let mut array = zeros(lengths.iter().sum());
    let mut rest = &mut array[..];
    let parts: Vec<&mut [T]> = lengths.iter().filter_map(|&length| rest.split_off_mut(..length)).collect();
    parts.into_par_iter().enumerate().for_each(|(index, part)| fill(index, part));
    array
}

/// Faulting an array in by pages of 4 kB can take longer than the arithmetic on it.
#[cfg(target_os = "linux")]
fn prefer_large_pages<T>(array: &mut [T]) {
    const LARGE_PAGE: usize = 2 << 20;
    let (start, bytes) = (array.as_mut_ptr().cast::<u8>(), size_of_val(array));
    let skipped = start.align_offset(LARGE_PAGE);
    if let Some(length) = bytes.checked_sub(skipped).filter(|&length| length >= LARGE_PAGE) {
        // SAFETY: the range lies within `array`, and this advice changes no contents.
        unsafe { libc::madvise(start.add(skipped).cast(), length / LARGE_PAGE * LARGE_PAGE, libc::MADV_HUGEPAGE) };
    }
}

#[cfg(not(target_os = "linux"))]
fn prefer_large_pages<T>(_: &mut [T]) {}

/// The bytes of memory that this process may use, where the system tells.
pub fn memory_limit() -> Option<u64> {
    static LIMIT: LazyLock<Option<u64>> = LazyLock::new(read_limit);
    *LIMIT
}

/// What the process would need with so many more bytes, and its limit, if that is too little.
///
/// A limit on address space also counts what is only reserved, such as each thread's own heap.
pub(crate) fn shortfall(bytes: u64) -> Option<(u64, u64)> {
    let limit = memory_limit()?;
    let mut needed = bytes;
    if address_limit() == Some(limit) {
        rayon::broadcast(|_| drop(std::hint::black_box(Box::new(0_u8))));
        needed += 1024 * number_after("/proc/self/status", "VmSize:").unwrap_or(0);
    }
    (needed > limit).then_some((needed, limit))
}

fn read_limit() -> Option<u64> {
    let limits = [
        number_after("/proc/meminfo", "MemTotal:").map(|kilobytes| kilobytes * 1024),
        address_limit(),
        number_after("/sys/fs/cgroup/memory.max", ""),
    ];
    limits.into_iter().flatten().min()
}

fn address_limit() -> Option<u64> {
    static LIMIT: LazyLock<Option<u64>> = LazyLock::new(|| number_after("/proc/self/limits", "Max address space"));
    *LIMIT
}

fn number_after(path: &str, label: &str) -> Option<u64> {
    let text = read_to_string(path).ok()?;
    text.lines().find_map(|line| line.strip_prefix(label))?.split_whitespace().next()?.parse().ok()
}
