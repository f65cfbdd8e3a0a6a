//! Vector instructions, chosen at run time.
//!
//! Kernels are plain Rust, compiled once for each instruction set. None fuses or reorders its
//! arithmetic, so all give the same bits.

use std::sync::LazyLock;

use pulp::Arch;

/// Runs a block with the widest instructions that the processor has. Whatever the block calls must
/// be `#[inline(always)]` to share them.
macro_rules! vectorised {
    ($body:block) => {
        $crate::numerics::simd::dispatch(
            #[inline(always)]
            || $body,
        )
    };
}
pub(crate) use vectorised;

/// The bound makes the closure `FnOnce` alone. Any other is called through a shim that is not inlined.
#[inline(always)]
pub fn dispatch<T>(kernel: impl FnOnce() -> T) -> T {
    #[cfg(target_arch = "x86_64")]
    if avx512::is_chosen() {
        // SAFETY: the processor has these instructions.
        return unsafe { avx512::run(kernel) };
    }
    instructions().dispatch(kernel)
}

/// The environment variable `FAIRPLATE_PORTABLE` confines the kernels to the portable ones.
#[inline(always)]
pub(super) fn instructions() -> Arch {
    static CHOSEN: LazyLock<Arch> =
        LazyLock::new(|| std::env::var_os("FAIRPLATE_PORTABLE").map_or_else(Arch::new, |_| Arch::Scalar));
    *CHOSEN
}

/// `pulp` has these as a feature, but that would compile all of `faer`'s kernels once more too.
#[cfg(target_arch = "x86_64")]
mod avx512 {
    use super::{Arch, LazyLock, instructions};

    #[inline(always)]
    pub fn is_chosen() -> bool {
        static IS_CHOSEN: LazyLock<bool> = LazyLock::new(|| {
            !matches!(instructions(), Arch::Scalar)
                && is_x86_feature_detected!("avx512f")
                && is_x86_feature_detected!("avx512vl")
                && is_x86_feature_detected!("avx512bw")
                && is_x86_feature_detected!("avx512dq")
        });
        *IS_CHOSEN
    }

    #[target_feature(enable = "avx512f,avx512vl,avx512bw,avx512dq")]
    pub fn run<T>(kernel: impl FnOnce() -> T) -> T {
        kernel()
    }
}
