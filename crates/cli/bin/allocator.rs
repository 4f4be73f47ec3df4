//! mimalloc, with huge pages for large blocks only.
//!
//! Exact arithmetic makes many small allocations, on which the system's allocator spends a quarter of
//! the time. Large matrices spend as much on faulting in small pages.

use libmimalloc_sys::{
    mi_free, mi_malloc, mi_malloc_aligned, mi_realloc_aligned, mi_zalloc_aligned,
};
use std::alloc::{GlobalAlloc, Layout};

pub struct Allocator;

/// Every block has this alignment. Asking for an alignment takes a slower path.
const WORD: usize = size_of::<usize>();

#[inline]
fn advised(block: *mut u8, size: usize) -> *mut u8 {
    const HUGE_PAGE: usize = 2 << 20;
    if size >= 2 * HUGE_PAGE && !block.is_null() {
        let skipped = block.addr().next_multiple_of(HUGE_PAGE) - block.addr();
        ask_for_huge_pages(
            block.wrapping_add(skipped),
            (size - skipped) / HUGE_PAGE * HUGE_PAGE,
        );
    }
    block
}

#[cfg(target_os = "linux")]
fn ask_for_huge_pages(start: *mut u8, length: usize) {
    // SAFETY: this advice changes no content, and a refusal does no harm.
    unsafe { libc::madvise(start.cast(), length, libc::MADV_HUGEPAGE) };
}

#[cfg(not(target_os = "linux"))]
fn ask_for_huge_pages(_: *mut u8, _: usize) {}

// SAFETY: mimalloc keeps the contract of `malloc`, and of its aligned forms.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let block = match layout.align() {
            ..=WORD => unsafe { mi_malloc(layout.size()) },
            align => unsafe { mi_malloc_aligned(layout.size(), align) },
        };
        advised(block.cast(), layout.size())
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        let block = unsafe { mi_zalloc_aligned(layout.size(), layout.align()) };
        advised(block.cast(), layout.size())
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, _: Layout) {
        unsafe { mi_free(block.cast()) }
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        let block = unsafe { mi_realloc_aligned(block.cast(), size, layout.align()) };
        advised(block.cast(), size)
    }
}
