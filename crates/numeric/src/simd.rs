//! Chooses vector instructions at run time, so that one binary is both portable and fast.
//!
//! Loops are written once and compiled for each set. They use only operations that IEEE 754 rounds
//! correctly, in a fixed order and never fused, so every set gives the same bits.

/// How many values the loops treat side by side, whatever the hardware's width.
pub(crate) const LANES: usize = 8;

/// The benchmark sets this, so that its figure holds for the processors that have only AVX2.
#[cfg(target_arch = "x86_64")]
static AVOIDS_AVX512: std::sync::LazyLock<bool> =
    std::sync::LazyLock::new(|| std::env::var_os("MOMEX_NO_AVX512").is_some());

/// A set of vector instructions that this processor has. The default is the widest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct InstructionSet(Level);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Level {
    Baseline,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    #[cfg(target_arch = "x86_64")]
    Avx512,
}

impl Default for InstructionSet {
    fn default() -> Self {
        Self::available().last().unwrap_or(Self(Level::Baseline))
    }
}

impl InstructionSet {
    /// Every set that can run here, the narrowest first.
    pub fn available() -> impl Iterator<Item = Self> {
        let levels = [
            (Level::Baseline, true),
            #[cfg(target_arch = "x86_64")]
            (Level::Avx2, is_x86_feature_detected!("avx2")),
            #[cfg(target_arch = "x86_64")]
            (
                Level::Avx512,
                is_x86_feature_detected!("avx512f") && !*AVOIDS_AVX512,
            ),
        ];
        levels
            .into_iter()
            .filter_map(|(level, present)| present.then_some(Self(level)))
    }

    pub(crate) fn level(self) -> Level {
        self.0
    }

    /// Runs `work` compiled for this set. It and what it calls must be `#[inline(always)]`.
    #[inline(always)]
    pub(crate) fn run<R>(self, work: impl FnOnce() -> R) -> R {
        match self.0 {
            Level::Baseline => work(),
            // SAFETY: only `available` makes this level, after detecting the feature.
            #[cfg(target_arch = "x86_64")]
            Level::Avx2 => unsafe { with_avx2(work) },
            // SAFETY: as above.
            #[cfg(target_arch = "x86_64")]
            Level::Avx512 => unsafe { with_avx512(work) },
        }
    }
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2")]
fn with_avx2<R>(work: impl FnOnce() -> R) -> R {
    work()
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx512f")]
fn with_avx512<R>(work: impl FnOnce() -> R) -> R {
    work()
}
