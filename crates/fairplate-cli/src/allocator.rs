//! The program's memory.
//!
//! mimalloc keeps what is freed, in large pages, and that saves about a tenth of a small job's time. Kept arrays of a
//! large grid would raise its peak as much, so those come from the system.

use std::alloc::{GlobalAlloc, Layout, System};

use mimalloc::MiMalloc;

const LARGE_BYTES: usize = 40 << 20;

pub struct BySize;

fn source(bytes: usize) -> &'static dyn GlobalAlloc {
    if bytes < LARGE_BYTES { &MiMalloc } else { &System }
}

// SAFETY: each call is passed on as it came. A block is freed with the size that it was made with, and so goes back to
// its own source.
unsafe impl GlobalAlloc for BySize {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promises are the same.
        unsafe { source(layout.size()).alloc(layout) }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promises are the same.
        unsafe { source(layout.size()).alloc_zeroed(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the caller's promises are the same.
        unsafe { source(layout.size()).dealloc(block, layout) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller promises that the size makes a layout with this alignment. A block that changes its source
        // is copied as far as both reach, and is freed only once the new one is there.
        unsafe {
            if (layout.size() < LARGE_BYTES) == (size < LARGE_BYTES) {
                return source(size).realloc(block, layout, size);
            }
            let moved = self.alloc(Layout::from_size_align_unchecked(size, layout.align()));
            if !moved.is_null() {
                moved.copy_from_nonoverlapping(block, size.min(layout.size()));
                self.dealloc(block, layout);
            }
            moved
        }
    }
}

#[cfg(test)]
mod tests {
    use super::LARGE_BYTES;

    #[test]
    fn a_block_keeps_its_contents_as_it_changes_its_source() {
        let mut bytes = vec![1_u8, 2, 3];
        for capacity in [100, LARGE_BYTES, 2 * LARGE_BYTES] {
            bytes.reserve_exact(capacity);
            assert_eq!(bytes, [1, 2, 3]);
        }
        bytes.shrink_to_fit();
        assert_eq!(bytes, [1, 2, 3]);
    }
}
