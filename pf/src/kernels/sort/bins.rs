//! Maps words, in order, onto buckets of about equal size.

use super::extent::{Extent, bit_width};
use crate::kernels::isa::vectorized;
use alloc::{vec, vec::Vec};

/// A range of words is cut into even bins. Neighbouring bins join into buckets, which evens out
/// skew. Words beyond the range fall into the first bin or the last.
pub struct Bins {
    least: u64,
    span: u64,
    shift: u32,
    bucket_of: Vec<u16>,
    pub buckets: usize,
}

const BINS_A_BUCKET: usize = 32;
const SAMPLED_A_BUCKET: usize = 48;

impl Bins {
    /// Estimates from a sample. A bucket can be of any size, if the sample misleads.
    pub fn sampled(words: &[u64], buckets: usize) -> Self {
        let step = words.len().div_ceil(SAMPLED_A_BUCKET * buckets);
        // The uneven steps keep the sample from following a period of the data.
        let pick = |(index, block): (usize, &[u64])| -> u64 {
            block[((index as u32).wrapping_mul(0x9e37_79b9) >> 8) as usize % block.len()]
        };
        let mut sample: Vec<u64> = words.chunks(step).enumerate().map(pick).collect();
        // Outliers would leave most bins empty, so half a bucket at each end stays out of the range.
        let (trimmed, last) = (sample.len() / (2 * buckets), sample.len() - 1);
        let [least, greatest]: [u64; 2] = [trimmed, last - trimmed].map(|at| *sample.select_nth_unstable(at).1);
        Self::counted(&[&sample], least.saturating_sub(1), greatest.saturating_add(1), buckets)
    }

    /// Counts every word, so a bucket that is too large is one bin, with a far smaller range.
    pub fn exact(runs: &[&[u64]], buckets: usize) -> Self {
        let extent = runs.iter().map(|run| Extent::of(run)).fold(Extent::EMPTY, Extent::joined);
        Self::counted(runs, extent.least, extent.greatest, buckets)
    }

    fn counted(runs: &[&[u64]], least: u64, greatest: u64, buckets: usize) -> Self {
        let (span, bin_bits): (u64, u32) = (greatest - least, bit_width((BINS_A_BUCKET * buckets) as u64).min(16));
        let shift = bit_width(span).saturating_sub(bin_bits);
        let mut bins = Self { least, span, shift, bucket_of: Vec::new(), buckets: 0 };
        let mut counts: Vec<usize> = vec![0; (span >> shift) as usize + 1];
        let mut found: [u16; 512] = [0; 512];
        for block in runs.iter().flat_map(|run| run.chunks(512)) {
            bins.find_bins(block, &mut found);
            found[..block.len()].iter().for_each(|bin| counts[usize::from(*bin)] += 1);
        }
        let aim = counts.iter().sum::<usize>().div_ceil(buckets);
        let (mut bucket, mut held): (u16, usize) = (0, 0);
        let join = |count: usize| -> u16 {
            if held > 0 && held + count > aim {
                (bucket, held) = (bucket + 1, 0);
            }
            held += count;
            bucket
        };
        bins.bucket_of = counts.into_iter().map(join).collect();
        Self { buckets: usize::from(bucket) + 1, ..bins }
    }

    fn find_bins(&self, words: &[u64], bins: &mut [u16]) {
        let Self { least, span, shift, .. } = *self;
        vectorized(
            words.len(),
            words,
            bins,
            #[inline(always)]
            |words, bins| {
                for (bin, word) in bins.iter_mut().zip(words) {
                    *bin = (word.saturating_sub(least).min(span) >> shift) as u16;
                }
            },
        );
    }

    /// Writes the bucket of each word.
    pub fn find_buckets(&self, words: &[u64], buckets: &mut [u16]) {
        self.find_bins(words, buckets);
        buckets.iter_mut().for_each(|bin| *bin = self.bucket_of[usize::from(*bin)]);
    }
}
