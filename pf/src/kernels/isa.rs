//! Chooses vector instructions at run time, and compiles a loop once for each choice.

use core::sync::atomic::{AtomicU8, Ordering};

/// An instruction set that the kernels have a version for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Isa {
    /// What the target always has.
    Portable,
    /// AVX2 with BMI and FMA.
    Avx2,
    /// AVX-512 F, BW, DQ and VL.
    Avx512,
}

static LIMIT: AtomicU8 = AtomicU8::new(Isa::Avx512 as u8);

#[cfg(all(target_arch = "x86_64", not(miri)))]
fn detect() -> Isa {
    cpufeatures::new!(avx2, "avx2", "bmi1", "bmi2", "fma", "popcnt");
    // `avx512f` also enables `f16c`, which every CPU with it has.
    cpufeatures::new!(avx512, "avx512f", "avx512bw", "avx512dq", "avx512vl");
    match (avx2::get(), avx512::get()) {
        (true, true) => Isa::Avx512,
        (true, false) => Isa::Avx2,
        (false, _) => Isa::Portable,
    }
}

#[cfg(not(all(target_arch = "x86_64", not(miri))))]
fn detect() -> Isa {
    Isa::Portable
}

impl Isa {
    /// The best set that this CPU has, within the limit. Unsafe code relies on that.
    pub fn current() -> Self {
        let limit: usize = LIMIT.load(Ordering::Relaxed).into();
        detect().min([Self::Portable, Self::Avx2, Self::Avx512][limit])
    }

    /// Keeps the whole process at or below this set, for tests and benchmarks.
    pub fn set_as_limit(self) {
        LIMIT.store(self as u8, Ordering::Relaxed);
    }
}

/// Below this many rows, choosing costs more than it saves.
const WORTH_CHOOSING: usize = 32;

/// Runs `body` over `rows` rows with the best instructions. Mark it `#[inline(always)]`.
/// References that come in as `a` and `b` stay known not to alias.
#[inline(always)]
pub fn vectorized<A, B, Out>(rows: usize, a: A, b: B, body: impl FnOnce(A, B) -> Out) -> Out {
    up_to(Isa::Avx512, rows, a, b, body)
}

/// As [`vectorized`], for a loop that writes in place. Beyond the caches, that is about a tenth
/// slower with wide vectors, so it gets the loop that plain Rust would.
#[inline(always)]
pub fn vectorized_in_place<A, B, Out>(rows: usize, a: A, b: B, body: impl FnOnce(A, B) -> Out) -> Out {
    const BEYOND_CACHE: usize = 1 << 21;
    up_to(if rows < BEYOND_CACHE { Isa::Avx512 } else { Isa::Portable }, rows, a, b, body)
}

#[inline(always)]
fn up_to<A, B, Out>(widest: Isa, rows: usize, a: A, b: B, body: impl FnOnce(A, B) -> Out) -> Out {
    // A debug build makes no vectors, so it is spared the copies.
    #[cfg(all(target_arch = "x86_64", not(debug_assertions)))]
    if rows >= WORTH_CHOOSING {
        #[target_feature(enable = "avx2,bmi1,bmi2,fma,popcnt")]
        fn avx2<A, B, Out>(a: A, b: B, body: impl FnOnce(A, B) -> Out) -> Out {
            body(a, b)
        }
        #[target_feature(enable = "avx2,bmi1,bmi2,fma,popcnt,avx512f,avx512bw,avx512dq,avx512vl")]
        fn avx512<A, B, Out>(a: A, b: B, body: impl FnOnce(A, B) -> Out) -> Out {
            body(a, b)
        }
        match Isa::current().min(widest) {
            // SAFETY: `current` has found every feature that the function enables.
            Isa::Avx512 => return unsafe { avx512(a, b, body) },
            // SAFETY: as above.
            Isa::Avx2 => return unsafe { avx2(a, b, body) },
            Isa::Portable => {}
        }
    }
    let _: (Isa, usize, usize) = (widest, rows, WORTH_CHOOSING);
    body(a, b)
}

/// Asks for the cache line at an address, which need not be valid.
#[inline(always)]
pub fn prefetch<T>(address: *const T) {
    #[cfg(all(target_arch = "x86_64", not(miri)))]
    // SAFETY: a prefetch never faults and has no visible effect.
    unsafe {
        use core::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(address.cast());
    }
    let _: *const T = address;
}
