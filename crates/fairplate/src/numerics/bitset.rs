//! A set of indices as bits, to list them in order without sorting.

/// A bit for each index, up to the greatest that is set.
#[derive(Default)]
pub struct BitSet(Vec<u64>);

impl BitSet {
    #[inline]
    pub fn set(&mut self, index: usize) {
        if index / 64 >= self.0.len() {
            self.0.resize(index / 64 + 1, 0);
        }
        self.0[index / 64] |= 1 << (index % 64);
    }

    #[inline]
    pub fn has(&self, index: usize) -> bool {
        self.0.get(index / 64).is_some_and(|word| word >> (index % 64) & 1 == 1)
    }

    /// Those that are set, in rising order.
    pub fn all(&self) -> impl Iterator<Item = usize> {
        self.0.iter().enumerate().flat_map(|(k, &word)| bits_of(word).map(move |bit| 64 * k + bit))
    }
}

/// The bits that are set in a word, in rising order.
pub fn bits_of(word: u64) -> impl Iterator<Item = usize> {
    let rests = std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)));
    rests.take_while(|&rest| rest != 0).map(|rest| rest.trailing_zeros() as usize)
}
