//! Union-find: disjoint sets, with path halving.

/// Members counted from zero, in sets that can be joined. A set's root is its first member.
pub struct UnionFind(Vec<usize>);

impl UnionFind {
    /// Each member on its own.
    pub fn new(members: usize) -> Self {
        Self((0..members).collect())
    }

    /// Starts again with so many members, in the same memory.
    pub fn reset(&mut self, members: usize) {
        self.0.clear();
        self.0.extend(0..members);
    }

    /// The first member of its set.
    #[inline]
    pub fn root(&mut self, mut member: usize) -> usize {
        while self.0[member] != member {
            self.0[member] = self.0[self.0[member]];
            member = self.0[member];
        }
        member
    }

    /// Each member's set, numbered in the order of their roots, and how many sets there are.
    pub fn labels(mut self) -> (Vec<usize>, usize) {
        let (mut labels, mut count) = (Vec::with_capacity(self.0.len()), 0);
        for member in 0..self.0.len() {
            let root = self.root(member);
            labels.push(if root == member { count } else { labels[root] });
            count += usize::from(root == member);
        }
        (labels, count)
    }

    /// Makes one set of the two that hold them.
    #[inline]
    pub fn join(&mut self, first: usize, second: usize) {
        let (first, second) = (self.root(first), self.root(second));
        self.0[first.max(second)] = first.min(second);
    }
}
