//! Function multiversioning: a hot loop is compiled again for AVX2, and chosen as it runs.

/// Runs a block with AVX2 if the processor has it. Only what is inlined into the block gains, so its
/// helpers are `#[inline(always)]`. Rust never fuses or reorders sums, so both ways give the same bits.
macro_rules! vectorized {
    ($work:block) => {
        $crate::dsp::with_avx2(
            #[inline(always)]
            || $work,
        )
    };
}

pub(crate) use vectorized;

/// AVX-512 is left out, since these loops ran slower with it.
#[inline(always)]
pub fn with_avx2<T>(work: impl FnOnce() -> T) -> T {
    #[cfg(target_arch = "x86_64")]
    if let Some(avx2) = fearless_simd::Level::new().as_avx2() {
        return fearless_simd::Simd::vectorize(avx2, work);
    }
    work()
}
